#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {
namespace {

class Sieve final : public ListPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override {
    order_.push_newest(slot);
    entry_of(visited_, slot) = 0;
  }

  void on_use(Slot slot, Router& /*router*/) override { visited_[slot] = 1; }

  Slot evict(Router& router) override {
    while (hand_ == kNoSlot || visited_[hand_] != 0) {
      if (hand_ != kNoSlot) visited_[hand_] = 0;
      hand_ = order_.newer_than(hand_);
    }
    const Slot slot = hand_;
    on_erase(slot, router);
    return slot;
  }

  void on_erase(Slot slot, Router& /*router*/) override {
    if (slot == hand_) hand_ = order_.newer_than(slot);
    order_.remove(slot);
  }

  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) override {
    const Slot unvisited = order_.oldest_of([&](Slot slot) { return visited_[slot] == 0 && eligible(slot); });
    return unvisited != kNoSlot ? unvisited : order_.oldest_of(eligible);
  }

  bool transfer(State& state) override {
    state(order_, visited_, hand_);
    return true;
  }

 private:
  std::vector<std::uint8_t> visited_;
  Slot hand_ = kNoSlot;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    Sieve, "sieve",
    "A hand sweeps from old to new, and evicts the first object that was not used since it last passed.",
    "Y. Zhang, J. Yang, Y. Yue, Y. Vigfusson and K. V. Rashmi, \"SIEVE is Simpler than LRU\"")

}  // namespace litebed::handlers
