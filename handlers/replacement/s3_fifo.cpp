#include "handlers/replacement/entry_queue_policy.hpp"

namespace litebed::handlers {
namespace {

/// S3-FIFO: three FIFO queues. The small and the main queue hold objects, and a ghost queue holds the ids of
/// those evicted from the small one.
///
/// 1. A new object enters the small queue, or the main queue if it is in the ghost queue.
/// 2. A use adds one to the object's count, up to 3, and moves nothing.
/// 3. To evict, take the oldest of the small queue. With `promote_after` uses it moves to the main queue, its
///    count is reset, and the next is tried. With fewer it is the victim, and becomes a ghost.
/// 4. If the main queue exceeds its share, or the small one runs empty, take the oldest of the main queue
///    instead. With a count above 0 it loses one and rejoins that queue. The first with a count of 0 is the
///    victim.
///
/// The ghosts never stand for more than the main queue's share.
/// Source: J. Yang, Y. Zhang, Z. Qiu, Y. Yue and R. Vinayak, "FIFO Queues Are All You Need for Cache
/// Eviction".
class S3Fifo final : public EntryQueuePolicy {
 public:
  explicit S3Fifo(const Params& params)
      : EntryQueuePolicy("s3_fifo.too_large", params, "small", Fraction{0.1},
                         "the small queue's share of the capacity"),
        promote_after_(params.get<std::uint8_t>(
            "promote_after", 2, "how many uses move an object from the small queue to the main queue")) {
    if (promote_after_ < 1 || promote_after_ > kMaxUses) params.refuse("promote_after", "1, 2 or 3");
  }

  bool on_offer(ObjectId object, Router& router) override {
    if (!EntryQueuePolicy::on_offer(object, router)) return false;
    returning_ = ghosts_.remove(object);
    return true;
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    segments_.push(returning_ ? kMain : kSmall, slot, cache().room_for(object, router));
    entry_of(uses_, slot) = 0;
  }

  void on_use(Slot slot, Router& /*router*/) override {
    if (uses_[slot] < kMaxUses) ++uses_[slot];
  }

  Slot evict(Router& /*router*/) override {
    const std::uint64_t small = queue_room();
    const bool from_small = segments_.room(kMain) <= capacity() - small;
    while (from_small && !segments_.empty(kSmall)) {
      const Slot slot = segments_.oldest(kSmall);
      if (uses_[slot] < promote_after_) {
        ghosts_.add(cache().object_in(slot), segments_.room_of(slot));
        ghosts_.trim_to(capacity() - small);
        return segments_.remove(slot);
      }
      uses_[slot] = 0;
      segments_.move(slot, kMain);
    }
    for (Slot slot = segments_.oldest(kMain); uses_[slot] > 0; slot = segments_.oldest(kMain)) {
      --uses_[slot];
      segments_.move(slot, kMain);
    }
    return segments_.remove(segments_.oldest(kMain));
  }

  [[nodiscard]] bool prefetch_memory(ObjectId object, Slot slot, unsigned /*step*/) const override {
    slot < uses_.size() ? prefetch_bytes(&uses_[slot]) : ghosts_.prefetch_memory(object);
    return false;
  }

  [[nodiscard]] std::array<Slot, 2> likely_victims() const override {
    const std::array<Slot, 2> slots = segments_.two_oldest(kSmall);
    if (slots[1] == kNoSlot) return slots;
    ghosts_.prefetch_memory(cache().object_in(slots[0]));
    prefetch_bytes(&uses_[slots[1]]);
    return slots;
  }

  bool transfer(State& state) override {
    state(ghosts_, uses_);
    return EntryQueuePolicy::transfer(state);
  }

 private:
  enum Segment : std::size_t { kSmall, kMain };
  static constexpr std::uint8_t kMaxUses = 3;

  std::uint8_t promote_after_;
  GhostList ghosts_;
  std::vector<std::uint8_t> uses_;
  /// Whether the object on offer was a ghost.
  bool returning_ = false;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    S3Fifo, "s3_fifo",
    "New objects enter a small FIFO queue. Those that are used there, or return soon after eviction from it, "
    "go to the main queue, where each use lets an object go through the queue once more. An object that is "
    "larger than the small queue is not stored.",
    "J. Yang, Y. Zhang, Z. Qiu, Y. Yue and R. Vinayak, \"FIFO Queues Are All You Need for Cache Eviction\"")

}  // namespace litebed::handlers
