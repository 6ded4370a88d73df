#include "handlers/replacement/segments.hpp"

namespace litebed::handlers {
namespace {

/// Adaptive replacement cache (ARC). Cached objects are in one of two LRU lists: recent (used once) and
/// frequent (used again). Each has a ghost list with the ids of the objects that it evicted.
///
/// 1. A new object enters the recent list. A use moves it to the newest end of the frequent list.
/// 2. An object that returns from a ghost list enters the frequent list, and shifts the target size of the
///    recent list: up if it was a recent ghost, down if a frequent one. The shift is larger if the other
///    ghost list is the longer.
/// 3. The victim is the oldest of the recent list if that exceeds its target, and else the oldest of the
///    frequent list.
///
/// The recent list and its ghosts never exceed the capacity, nor all four lists twice the capacity. With a
/// capacity in bytes, every length is a sum of sizes.
/// Source: N. Megiddo and D. Modha, "ARC: A Self-Tuning, Low Overhead Replacement Cache".
class Arc final : public SegmentedPolicy {
 public:
  Arc() : SegmentedPolicy(2) {}

  bool on_offer(ObjectId object, Router& router) override {
    const auto step = [&](const GhostList& found_in, const GhostList& other) {
      const double ratio = static_cast<double>(other.room()) /
                           static_cast<double>(std::max<std::uint64_t>(1, found_in.room()));
      return std::max(1.0, ratio) * static_cast<double>(cache().room_for(object, router));
    };
    was_frequent_ = frequent_ghosts_.has(object);
    if (recent_ghosts_.has(object)) target_ += step(recent_ghosts_, frequent_ghosts_);
    if (was_frequent_) target_ -= step(frequent_ghosts_, recent_ghosts_);
    target_ = std::clamp(target_, 0.0, static_cast<double>(capacity()));
    return true;
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    const bool known = recent_ghosts_.remove(object) || frequent_ghosts_.remove(object);
    segments_.push(known ? kFrequent : kRecent, slot, cache().room_for(object, router));
    recent_ghosts_.trim_to(capacity() - segments_.room(kRecent));
    frequent_ghosts_.trim_to(2 * capacity() - cache().used() - recent_ghosts_.room());
  }

  void on_use(Slot slot, Router& /*router*/) override { segments_.move(slot, kFrequent); }

  Slot evict(Router& /*router*/) override {
    const auto recent = static_cast<double>(segments_.room(kRecent));
    const bool over = recent > target_ || (was_frequent_ && recent == target_);
    const bool from_recent = segments_.empty(kFrequent) || (over && !segments_.empty(kRecent));
    const Slot slot = segments_.remove(segments_.oldest(from_recent ? kRecent : kFrequent));
    (from_recent ? recent_ghosts_ : frequent_ghosts_).add(cache().object_in(slot), segments_.room_of(slot));
    return slot;
  }

  bool transfer(State& state) override {
    state(segments_, recent_ghosts_, frequent_ghosts_, target_);
    return true;
  }

 private:
  enum Segment : std::size_t { kRecent, kFrequent };

  GhostList recent_ghosts_;
  GhostList frequent_ghosts_;
  /// The target size of the recent list.
  double target_ = 0;
  /// Whether the object on offer is in the frequent ghost list.
  bool was_frequent_ = false;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Arc, "arc",
                           "Adaptive replacement cache: divides its space between objects used once and "
                           "objects used again. Each list "
                           "grows when objects that it recently evicted are requested again.",
                           "N. Megiddo and D. Modha, \"ARC: A Self-Tuning, Low Overhead Replacement Cache\"")

}  // namespace litebed::handlers
