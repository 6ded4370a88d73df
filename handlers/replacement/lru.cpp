#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// Least recently used. The list is always in order of last use.
///
/// 1. A new object goes to the new end of the list.
/// 2. A use moves an object back to the new end.
/// 3. The victim is the object at the old end.
class Lru final : public ListPolicy {
 public:
  void on_use(Slot slot, Router& /*router*/) override {
    order_.remove(slot);
    order_.push_newest(slot);
  }

  [[nodiscard]] bool prefetch_memory(ObjectId /*object*/, Slot slot, unsigned step) const override {
    order_.prefetch_memory(slot, step);
    return step == 0;
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Lru, "lru", "Least recently used: evicts the object that was used longest ago.")

}  // namespace litebed::handlers
