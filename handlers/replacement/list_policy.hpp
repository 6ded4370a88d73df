#pragma once

#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {

/// The base of the policies that keep their slots in one list. By default it is FIFO: insert at the new end,
/// and evict from the old end.
class ListPolicy : public ReplacementPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override { order_.push_newest(slot); }
  Slot evict(Router& /*router*/) override { return order_.pop_oldest(); }
  void on_erase(Slot slot, Router& /*router*/) override { order_.remove(slot); }
  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) override {
    return order_.oldest_of(eligible);
  }
  [[nodiscard]] std::array<Slot, 2> likely_victims() const override { return order_.two_oldest(); }

  bool transfer(State& state) override {
    state(order_);
    return true;
  }

 protected:
  SlotList order_;
};

/// The base of CLOCK and SIEVE: a queue with a reference bit for each object, which is clear on insertion and
/// set by a use.
class ReferenceBitPolicy : public ListPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) final {
    order_.push_newest(slot);
    entry_of(referenced_, slot) = 0;
  }

  void on_use(Slot slot, Router& /*router*/) final { referenced_[slot] = 1; }

  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) final {
    const Slot unused = order_.oldest_of([&](Slot slot) { return referenced_[slot] == 0 && eligible(slot); });
    return unused != kNoSlot ? unused : order_.oldest_of(eligible);
  }

  bool transfer(State& state) override {
    state(referenced_);
    return ListPolicy::transfer(state);
  }

 protected:
  /// Returns whether the bit was set, and clears it.
  bool test_and_clear(Slot slot) { return std::exchange(referenced_[slot], 0) != 0; }

 private:
  std::vector<std::uint8_t> referenced_;
};

}  // namespace litebed::handlers
