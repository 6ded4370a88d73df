// The policies that differ only in how a use reorders one list.
#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {
namespace {

class Fifo final : public ListPolicy {};

class Lru final : public ListPolicy {
 public:
  void on_use(Slot slot, Router& /*router*/) override {
    order_.remove(slot);
    order_.push_newest(slot);
  }
};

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

LITEBED_REPLACEMENT_POLICY(Fifo, "fifo", "Evicts the object that was stored longest ago.")
LITEBED_REPLACEMENT_POLICY(Lru, "lru", "Evicts the object that was used longest ago.")
LITEBED_REPLACEMENT_POLICY(
    Climb, "climb",
    "A new object takes the last place, from which the next is evicted. Each use moves it up one place.")

}  // namespace litebed::handlers
