#include "handlers/replacement/segments.hpp"

namespace litebed::handlers {
namespace {

/// Segmented LRU: a stack of LRU lists, in which objects that are used again are protected from new ones.
///
/// 1. A new object enters the lowest segment.
/// 2. A use makes an object the newest of the next higher segment, or of the highest if it is already there.
/// 3. A segment that exceeds its equal share of the capacity moves its oldest objects down one segment. The
///    lowest has no such limit.
/// 4. The victim is the oldest object of the lowest segment that is not empty.
class Slru final : public SegmentedPolicy {
 public:
  explicit Slru(const Params& params)
      : SegmentedPolicy(
            params.get<std::uint8_t>("segments", 2, "the number of segments, which are of equal size")) {
    if (segments_.count() == 0) params.refuse("segments", "at least 1");
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    segments_.push(0, slot, cache().room_for(object, router));
  }

  void on_use(Slot slot, Router& /*router*/) override {
    std::size_t segment = std::min(segments_.segment_of(slot) + 1, segments_.count() - 1);
    segments_.move(slot, segment);
    for (; segment > 0; --segment) segments_.spill(segment, capacity() / segments_.count(), segment - 1);
  }

  Slot evict(Router& /*router*/) override {
    std::size_t segment = 0;
    while (segments_.empty(segment)) ++segment;
    return segments_.remove(segments_.oldest(segment));
  }

  bool transfer(State& state) override {
    state(segments_);
    return true;
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Slru, "slru",
                           "Segmented LRU. A use moves an object up one segment, and a full segment moves "
                           "its oldest object down. The lowest segment gets whatever space the others leave.")

}  // namespace litebed::handlers
