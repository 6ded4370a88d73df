#include "handlers/replacement/list_policy.hpp"

namespace litebed::handlers {
namespace {

/// SIEVE: like CLOCK, but objects never move in the queue. A hand moves over them instead.
///
/// 1. A new object joins the new end of the queue with its reference bit clear. A use sets the bit.
/// 2. To evict, the hand moves from where it last stopped toward the new end, and clears each set bit that it
///    passes. At the end it wraps around to the oldest object.
/// 3. The first object with a clear bit is the victim.
///
/// Source: Y. Zhang, J. Yang, Y. Yue, Y. Vigfusson and K. V. Rashmi, "SIEVE is Simpler than LRU".
class Sieve final : public ReferenceBitPolicy {
 public:
  Slot evict(Router& router) override {
    while (hand_ == kNoSlot || test_and_clear(hand_)) hand_ = order_.newer_than(hand_);
    const Slot slot = hand_;
    on_erase(slot, router);
    return slot;
  }

  void on_erase(Slot slot, Router& /*router*/) override {
    if (slot == hand_) hand_ = order_.newer_than(slot);
    order_.remove(slot);
  }

  bool transfer(State& state) override {
    state(hand_);
    return ReferenceBitPolicy::transfer(state);
  }

 private:
  Slot hand_ = kNoSlot;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    Sieve, "sieve",
    "A pointer moves through the queue from old to new objects, and evicts the first one that was not used "
    "since the pointer last passed it.",
    "Y. Zhang, J. Yang, Y. Yue, Y. Vigfusson and K. V. Rashmi, \"SIEVE is Simpler than LRU\"")

}  // namespace litebed::handlers
