#include "handlers/id_map.hpp"
#include "handlers/replacement/ranked_policy.hpp"

namespace litebed::handlers {
namespace {

/// LFU that never forgets a count.
///
/// 1. Every request adds one to its object's count, whether or not the object is cached.
/// 2. A full cache accepts a new object only if its count exceeds the lowest count in the cache.
/// 3. The victim is the object with the lowest count. Ties go to the one stored or requested longest ago.
class PerfectLfu final : public RankedPolicy {
 public:
  bool on_offer(ObjectId object, Router& router) override {
    return !needs_eviction(object, router) || requests_[object] > lowest_rank();
  }
  void on_insert(Slot slot, ObjectId object, Router& /*router*/) override { add(slot, requests_[object]); }

  [[nodiscard]] Bytes memory(Load load) const override { return {32 * load.seen}; }

  bool transfer(State& state) override {
    state(requests_);
    return RankedPolicy::transfer(state);
  }

 private:
  void on_request(const Packet& request, Router& /*router*/) override {
    const double count = ++requests_[request.object];
    if (const Slot slot = cache().slot_of(request.object); slot != kNoSlot) rerank(slot, count);
  }

  IdMap<ObjectId, double> requests_;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    PerfectLfu, "perfect_lfu",
    "LFU that counts the requests for every object, cached or not. A full cache stores a new object only if "
    "it has more requests than the least requested cached one.")

}  // namespace litebed::handlers
