#pragma once

#include <algorithm>

#include <litebed/state.hpp>
#include <litebed/units.hpp>

namespace litebed::srouter {

struct TimelineSettings {
  /// Zero if it follows from the run's length.
  Time interval{};
  /// Beyond this many, the intervals double in width.
  std::size_t most_intervals = 512;
  /// Whether each link has a timeline too.
  bool links = false;
};

/// Counts over time, in intervals of one width from time 0. The width doubles whenever there would be too
/// many intervals, so memory is bounded, and merging gives the same result in any order.
///
/// `earlier += later` joins two intervals.
template <class Interval>
class Timeline {
 public:
  Timeline() : Timeline(TimelineSettings{.most_intervals = 256}) {}
  /// Without an `interval`, the width is a power of two of nanoseconds, from about 1 ms.
  explicit Timeline(const TimelineSettings& settings)
      : most_(settings.most_intervals),
        unit_(std::max(settings.interval, Time(1))),
        shift_(settings.interval == Time::zero() ? 20 : 0) {}

  Interval& at(Time time) {
    const std::size_t index = index_of(time);
    return index < intervals_.size() ? intervals_[index] : extend_to(time);
  }

  /// Doubles the width until it is at least `least`.
  void widen_to(Time least) {
    while (width() < least) coarsen();
  }

  void merge(Timeline other) {
    widen_to(other.width());
    other.widen_to(width());
    intervals_.resize(std::max(intervals_.size(), other.intervals_.size()));
    for (std::size_t index = 0; index < other.intervals_.size(); ++index)
      intervals_[index] += other.intervals_[index];
  }

  [[nodiscard]] Time width() const { return unit_ * (Time::rep{1} << shift_); }
  [[nodiscard]] const std::vector<Interval>& intervals() const { return intervals_; }
  /// An empty one beyond the last.
  [[nodiscard]] Interval operator[](std::size_t index) const {
    return index < intervals_.size() ? intervals_[index] : Interval();
  }

  void transfer(State& state) { state(most_, unit_, shift_, intervals_); }

 private:
  [[nodiscard]] std::size_t index_of(Time time) const {
    // With `==`, the compiler sees that both branches agree, and always divides.
    return static_cast<std::size_t>((unit_ > Time(1) ? time / unit_ : time.count()) >> shift_);
  }

  [[gnu::noinline]] Interval& extend_to(Time time) {
    while (index_of(time) >= most_) coarsen();
    intervals_.resize(std::max(intervals_.size(), index_of(time) + 1));
    return intervals_[index_of(time)];
  }

  void coarsen() {
    std::vector<Interval> wider((intervals_.size() + 1) / 2);
    for (std::size_t index = 0; index < intervals_.size(); ++index) wider[index / 2] += intervals_[index];
    intervals_ = std::move(wider);
    ++shift_;
  }

  std::size_t most_;
  Time unit_;
  int shift_;
  std::vector<Interval> intervals_;
};

/// Requests by the time at which they were first made, the warm-up included.
struct RequestInterval {
  std::uint64_t completed = 0;
  std::uint64_t failed = 0;
  std::uint64_t measured = 0;
  std::uint64_t hits = 0;
  __uint128_t latency_ns = 0;

  void operator+=(const RequestInterval& more) {
    completed += more.completed;
    failed += more.failed;
    measured += more.measured;
    hits += more.hits;
    latency_ns += more.latency_ns;
  }
};

/// What reached clients and applications, by the time at which it did.
struct DeliveryInterval {
  std::uint64_t packets = 0;
  std::uint64_t bytes = 0;

  void operator+=(const DeliveryInterval& more) {
    packets += more.packets;
    bytes += more.bytes;
  }
};

/// One direction of a link, by the time at which a packet's sending began or it was dropped.
struct LinkInterval {
  static constexpr std::uint64_t kUnchanged = UINT64_MAX;

  std::uint64_t bytes = 0;
  std::uint64_t dropped = 0;
  /// The most packets that waited after a change in this interval, and how many did after the last one.
  std::uint64_t most_queued = 0;
  std::uint64_t left_queued = kUnchanged;

  void operator+=(const LinkInterval& later) {
    bytes += later.bytes;
    dropped += later.dropped;
    most_queued = std::max(most_queued, later.most_queued);
    if (later.left_queued != kUnchanged) left_queued = later.left_queued;
  }
};

}  // namespace litebed::srouter
