#pragma once

#include <litebed/state.hpp>
#include <litebed/units.hpp>

namespace litebed::srouter {

/// Requests by the time at which they were made, the warm-up included. The intervals double in width
/// whenever there would be too many.
class Timeline {
 public:
  struct Interval {
    std::uint64_t completed = 0;
    std::uint64_t failed = 0;
    std::uint64_t measured = 0;
    std::uint64_t hits = 0;
    __uint128_t latency_ns = 0;
  };

  Interval& at(Time time) {
    const auto index = static_cast<std::size_t>(time.count() >> shift_);
    return index < intervals_.size() ? intervals_[index] : extend_to(time);
  }

  void merge(Timeline other);
  [[nodiscard]] Time width() const { return Time(Time::rep{1} << shift_); }
  [[nodiscard]] const std::vector<Interval>& intervals() const { return intervals_; }

  void transfer(State& state) { state(shift_, intervals_); }

 private:
  Interval& extend_to(Time time);
  void coarsen();

  int shift_ = 20;
  std::vector<Interval> intervals_;
};

}  // namespace litebed::srouter
