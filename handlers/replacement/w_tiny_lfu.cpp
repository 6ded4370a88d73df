#include <array>
#include <bit>

#include "handlers/replacement/segments.hpp"

namespace litebed::handlers {
namespace {

/// A count-min sketch: estimates in little memory how often each object was requested recently. An object
/// hashes to one counter in each of four rows, and its estimate is the lowest of them. Counters stop at 15,
/// and all are halved at regular intervals so that old requests fade.
class FrequencySketch {
 public:
  static constexpr std::size_t kRows = 4;

  FrequencySketch() = default;
  FrequencySketch(std::size_t width, std::uint64_t sample) : counts_(kRows * width), sample_(sample) {}

  [[nodiscard]] std::uint8_t estimate(ObjectId object) const {
    std::uint8_t least = kMaxCount;
    for (const std::size_t cell : cells_of(object)) least = std::min(least, counts_[cell]);
    return least;
  }

  void add(ObjectId object) {
    const std::uint8_t least = estimate(object);
    for (const std::size_t cell : cells_of(object)) {
      if (counts_[cell] == least && least < kMaxCount) ++counts_[cell];
    }
    if (++added_ < sample_) return;
    for (std::uint8_t& count : counts_) count /= 2;
    added_ /= 2;
  }

  void transfer(State& state) { state(counts_, added_); }

 private:
  static constexpr std::uint8_t kMaxCount = 15;

  [[nodiscard]] std::array<std::size_t, kRows> cells_of(ObjectId object) const {
    const std::size_t width = counts_.size() / kRows;
    Random hashes(0, object, "sketch");
    std::array<std::size_t, kRows> cells{};
    for (std::size_t row = 0; row < kRows; ++row) cells[row] = row * width + hashes.below(width);
    return cells;
  }

  std::vector<std::uint8_t> counts_;
  std::uint64_t sample_ = 0;
  std::uint64_t added_ = 0;
};

/// W-TinyLFU: a small LRU window in front of a main cache, which is a segmented LRU with a probation and a
/// protected segment.
///
/// 1. Every request is counted in a FrequencySketch.
/// 2. A new object enters the window, whose oldest objects overflow into probation.
/// 3. A use in the main cache moves an object to the protected segment, whose oldest objects overflow into
///    probation.
/// 4. To evict, compare the oldest of the window with the oldest of the main cache, from probation if that
///    has any. The window's object survives only if its estimated frequency is higher.
/// 5. If the new object fits the window's share as it is, the main cache's object is the victim without a
///    comparison.
///
/// Source: G. Einziger, R. Friedman and B. Manes, "TinyLFU: A Highly Efficient Cache Admission Policy".
class WTinyLfu final : public SegmentedPolicy {
 public:
  explicit WTinyLfu(const Params& params)
      : SegmentedPolicy(3),
        window_share_(params.get("window", Fraction{0.01}, "the window's share of the capacity").value),
        protected_share_(
            params
                .get("protected", Fraction{0.8},
                     "the share of the remaining capacity for objects that were used again after the window")
                .value) {}

  void on_start(Router& router) override {
    const Catalog& catalog = router.catalog();
    const double mean_size =
        std::max(1.0, router.shared("mean size", 0, [&] { return catalog.sizes().mean; }));
    const double fitting = static_cast<double>(capacity()) / (cache().capacity().in_bytes ? mean_size : 1);
    const auto objects =
        static_cast<std::size_t>(std::max(1.0, std::min(fitting, static_cast<double>(catalog.objects()))));
    sketch_ = {width_for(objects), 10 * objects};
  }

  /// The sketch has its full size from the start.
  [[nodiscard]] Bytes memory(Load load) const override {
    return {FrequencySketch::kRows * width_for(load.fitting) + SegmentedPolicy::memory(load).count};
  }

  bool on_offer(ObjectId object, Router& router) override {
    incoming_ = cache().room_for(object, router);
    // An object that needs more than the free space and the window together must beat the main cache's victim
    // now.
    if (incoming_ <= capacity() - cache().used() + segments_.room(kWindow) || main_victim() == kNoSlot)
      return true;
    return sketch_.estimate(object) > sketch_.estimate(cache().object_in(main_victim()));
  }

  void on_insert(Slot slot, ObjectId object, Router& router) override {
    segments_.push(kWindow, slot, cache().room_for(object, router));
    // The newest stays in the window even if it is too large, so that it too faces the comparison in evict().
    while (segments_.room(kWindow) > window() && segments_.oldest(kWindow) != slot)
      segments_.move(segments_.oldest(kWindow), kProbation);
  }

  void on_use(Slot slot, Router& /*router*/) override {
    segments_.move(slot, segments_.segment_of(slot) == kWindow ? kWindow : kProtected);
    segments_.spill(kProtected, part_of(capacity() - window(), protected_share_), kProbation);
  }

  Slot evict(Router& /*router*/) override {
    const Slot victim = main_victim();
    const Slot candidate = segments_.oldest(kWindow);
    if (victim == kNoSlot) return segments_.remove(candidate);
    if (candidate == kNoSlot || segments_.room(kWindow) + incoming_ <= window())
      return segments_.remove(victim);
    const auto frequency = [&](Slot slot) { return sketch_.estimate(cache().object_in(slot)); };
    return segments_.remove(frequency(candidate) > frequency(victim) ? victim : candidate);
  }

  bool transfer(State& state) override {
    state(segments_, sketch_);
    return true;
  }

 private:
  enum Segment : std::size_t { kProbation, kWindow, kProtected };

  static std::size_t width_for(std::size_t objects) {
    return std::bit_ceil(std::max<std::size_t>(256, 4 * objects));
  }

  void on_request(const Packet& request, Router& /*router*/) override { sketch_.add(request.object); }
  [[nodiscard]] Slot main_victim() const {
    return segments_.oldest(segments_.empty(kProbation) ? kProtected : kProbation);
  }
  [[nodiscard]] std::uint64_t window() const { return part_of(capacity(), window_share_); }

  double window_share_;
  double protected_share_;
  FrequencySketch sketch_;
  /// The space that the object on offer needs.
  std::uint64_t incoming_ = 0;
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(
    WTinyLfu, "w_tiny_lfu",
    "New objects enter a small LRU window. An object that leaves the window replaces the oldest one in the "
    "main cache, a segmented LRU, only if it was recently requested more often.",
    "G. Einziger, R. Friedman and B. Manes, \"TinyLFU: A Highly Efficient Cache Admission Policy\"")

}  // namespace litebed::handlers
