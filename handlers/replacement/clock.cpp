#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {
namespace {

/// A queue with one reference bit for each object. The hand is the queue's old end.
class ClockReplacement final : public ListPolicy {
 public:
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override {
    order_.push_newest(slot);
    entry_of(referenced_, slot) = 0;
  }

  void on_use(Slot slot, Router& /*router*/) override { referenced_[slot] = 1; }

  Slot evict(Router& /*router*/) override {
    while (std::exchange(referenced_[order_.oldest()], 0) != 0) order_.push_newest(order_.pop_oldest());
    return order_.pop_oldest();
  }

  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) override {
    const Slot unused = order_.oldest_of([&](Slot slot) { return referenced_[slot] == 0 && eligible(slot); });
    return unused != kNoSlot ? unused : order_.oldest_of(eligible);
  }

  bool transfer(State& state) override {
    state(order_, referenced_);
    return true;
  }

 private:
  std::vector<std::uint8_t> referenced_;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(ClockReplacement, "clock",
                           "As fifo, but an object that was used since its last turn goes round once more.",
                           "F. Corbató, \"A Paging Experiment with the Multics System\"")

}  // namespace litebed::handlers
