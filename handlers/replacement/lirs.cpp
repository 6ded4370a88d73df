#include "handlers/replacement/entry_queue_policy.hpp"

namespace litebed::handlers {
namespace {

/// Low inter-reference recency set (LIRS). Most of the capacity is for LIR objects, whose last two uses were
/// close together. The other cached objects are HIR, and wait in a short queue. A stack orders objects by
/// their last use, including some that are no longer cached.
///
/// 1. Each insertion or use puts the object on top of the stack.
/// 2. If it was in the stack already, it has come back sooner than the oldest LIR object can, and becomes
///    LIR. So does a new object while the LIR part has space. Any other goes to the end of the HIR queue.
/// 3. While the LIR part is too large, its least recently used object moves to the HIR queue.
/// 4. The victim is the oldest object in the HIR queue. Its entry stays in the stack.
///
/// The stack is pruned so that its bottom is always a LIR object.
/// Source: S. Jiang and X. Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to
/// Improve Buffer Cache Performance".
class Lirs final : public EntryQueuePolicy {
 public:
  explicit Lirs(const Params& params)
      : EntryQueuePolicy(
            "lirs.too_large", params, "hir", Fraction{0.01},
            "the share of the capacity for the HIR queue, which holds objects that were not reused soon") {}

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    const std::uint64_t room = cache().room_for(object, router);
    const Slot entry = entries_.find(object);
    if (entry != kNoSlot) absent_.remove(entry);
    segments_.push(entry != kNoSlot || segments_.room(kLir) + room <= lir_room() ? kLir : kHir, slot, room);
    push_on_stack(object, room);
  }

  void on_use(Slot slot, Router& /*router*/) override {
    const ObjectId object = cache().object_in(slot);
    segments_.move(slot, entries_.find(object) != kNoSlot ? kLir : kHir);
    push_on_stack(object, segments_.room_of(slot));
  }

  Slot evict(Router& /*router*/) override {
    if (segments_.empty(kHir)) demote_oldest();
    const Slot slot = segments_.remove(segments_.oldest(kHir));
    if (const Slot entry = entries_.find(cache().object_in(slot)); entry != kNoSlot)
      absent_.push_newest(entry);
    return slot;
  }

  void on_erase(Slot slot, Router& /*router*/) override {
    segments_.remove(slot);
    if (const Slot entry = entries_.find(cache().object_in(slot)); entry != kNoSlot) forget(entry);
    prune();
  }

  bool transfer(State& state) override {
    state(entries_, stack_, absent_);
    return EntryQueuePolicy::transfer(state);
  }

 private:
  enum Segment : std::size_t { kHir, kLir };

  [[nodiscard]] std::uint64_t lir_room() const { return capacity() - queue_room(); }

  void push_on_stack(ObjectId object, std::uint64_t room) {
    const Slot entry = entries_.find(object);
    stack_.push(0, entry == kNoSlot ? entries_.insert(object) : stack_.remove(entry), room);
    prune();
    while (segments_.room(kLir) > lir_room()) demote_oldest();
    // The paper's stack has no bound. This one covers twice the room, as libCacheSim's does.
    while (stack_.room(0) > 2 * capacity() && absent_.oldest() != kNoSlot) forget(absent_.pop_oldest());
  }

  void demote_oldest() {
    segments_.move(segments_.oldest(kLir), kHir);
    prune();
  }

  /// Takes entries off the stack's old end until a LIR object is there.
  void prune() {
    while (!stack_.empty(0)) {
      const Slot entry = stack_.oldest(0);
      const Slot slot = cache().slot_of(entries_.object_in(entry));
      if (slot != kNoSlot && segments_.segment_of(slot) == kLir) return;
      if (slot == kNoSlot) absent_.remove(entry);
      forget(entry);
    }
  }

  void forget(Slot entry) { entries_.erase(stack_.remove(entry)); }

  /// The stack's entries have slots of their own, which are not the cache's.
  SlotIndex entries_;
  Segments stack_{1};
  /// The stack's entries for objects that are no longer cached, in order of eviction.
  SlotList absent_;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    Lirs, "lirs",
    "Keeps the objects whose last two uses were closest together, and so still has hits on a loop over more "
    "objects than fit. An object that is larger than the HIR queue is not stored.",
    "S. Jiang and X. Zhang, \"LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to "
    "Improve Buffer Cache Performance\"")

}  // namespace litebed::handlers
