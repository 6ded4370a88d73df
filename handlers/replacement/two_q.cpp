#include "handlers/replacement/entry_queue_policy.hpp"

namespace litebed::handlers {
namespace {

/// 2Q, in the paper's full version: a FIFO queue A1in for new objects, a ghost queue A1out with the ids of
/// those evicted from it, and an LRU list Am.
///
/// 1. A new object enters A1in, or Am if its id is in A1out.
/// 2. A use makes an object in Am the newest there. In A1in it changes nothing.
/// 3. If A1in exceeds its share or Am is empty, the victim is the oldest of A1in, and its id enters A1out.
///    Otherwise it is the oldest of Am.
///
/// So an object that is requested only once never enters Am.
/// Source: T. Johnson and D. Shasha, "2Q: A Low Overhead High Performance Buffer Management Replacement
/// Algorithm".
class TwoQ final : public EntryQueuePolicy {
 public:
  explicit TwoQ(const Params& params)
      : EntryQueuePolicy("two_q.too_large", params, "in", Fraction{0.25},
                         "the share of the capacity for the queue of new objects"),
        out_share_(params
                       .get("out", Fraction{0.5},
                            "the ids of objects evicted from that queue are remembered, for as many objects "
                            "as would fill this share of the capacity")
                       .value) {}

  bool on_offer(ObjectId object, Router& router) override {
    if (!EntryQueuePolicy::on_offer(object, router)) return false;
    returning_ = out_.remove(object);
    return true;
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    segments_.push(std::exchange(returning_, false) ? kMain : kIn, slot, cache().room_for(object, router));
  }

  void on_use(Slot slot, Router& /*router*/) override {
    if (segments_.segment_of(slot) == kMain) segments_.move(slot, kMain);
  }

  Slot evict(Router& /*router*/) override {
    if (segments_.room(kIn) <= queue_room() && !segments_.empty(kMain))
      return segments_.remove(segments_.oldest(kMain));
    const Slot slot = segments_.remove(segments_.oldest(kIn));
    out_.add(cache().object_in(slot), segments_.room_of(slot));
    out_.trim_to(part_of(capacity(), out_share_));
    return slot;
  }

  bool transfer(State& state) override {
    state(out_);
    return EntryQueuePolicy::transfer(state);
  }

 private:
  enum Segment : std::size_t { kIn, kMain };

  double out_share_;
  GhostList out_;
  /// Whether the object on offer was in A1out.
  bool returning_ = false;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    TwoQ, "two_q",
    "New objects enter a FIFO queue. Only those that are requested soon after their eviction from it enter "
    "the main list, which is LRU. An object that is larger than the queue is not stored.",
    "T. Johnson and D. Shasha, \"2Q: A Low Overhead High Performance Buffer Management Replacement "
    "Algorithm\"")

}  // namespace litebed::handlers
