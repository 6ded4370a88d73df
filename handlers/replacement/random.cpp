#include "handlers/replacement/sampled_policy.hpp"

namespace litebed::handlers {
namespace {

/// Random replacement: the victim is drawn uniformly from the cached objects, and uses play no part.
class RandomReplacement final : public SampledPolicy {
 public:
  Slot evict(Router& router) override {
    const Slot slot = draw(router);
    on_erase(slot, router);
    return slot;
  }

  Slot first_to_leave(const Eligible& eligible, Router& router) override {
    Slot chosen = kNoSlot;
    std::uint64_t seen = 0;
    for (const Slot slot : occupied()) {
      if (eligible(slot) && router.random().below(++seen) == 0) chosen = slot;
    }
    return chosen;
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(RandomReplacement, "random", "Evicts an object chosen uniformly at random.")

}  // namespace litebed::handlers
