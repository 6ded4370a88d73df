#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// CLIMB, or the transposition rule. Popular objects rise slowly to the top of a list.
///
/// 1. A new object enters at the bottom.
/// 2. A use swaps an object with the one above it.
/// 3. The victim is the object at the bottom.
class Climb final : public ListPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override {
    order_.insert_after(kNoSlot, slot);
  }

  void on_use(Slot slot, Router& /*router*/) override {
    const Slot above = order_.newer_than(slot);
    if (above == kNoSlot) return;
    order_.remove(slot);
    order_.insert_after(above, slot);
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Climb, "climb",
                           "Keeps objects in a list, and evicts the last. A new object enters in the last "
                           "place, and each use moves it up one place.")

}  // namespace litebed::handlers
