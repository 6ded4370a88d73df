#include "srouter/tally/timeline.hpp"

namespace litebed::srouter {
namespace {

constexpr Time::rep kMostIntervals = 256;

void add(Timeline::Interval& sum, const Timeline::Interval& more) {
  sum.completed += more.completed;
  sum.failed += more.failed;
  sum.measured += more.measured;
  sum.hits += more.hits;
  sum.latency_ns += more.latency_ns;
}

}  // namespace

Timeline::Interval& Timeline::extend_to(Time time) {
  while ((time.count() >> shift_) >= kMostIntervals) coarsen();
  const auto index = static_cast<std::size_t>(time.count() >> shift_);
  intervals_.resize(std::max(intervals_.size(), index + 1));
  return intervals_[index];
}

void Timeline::coarsen() {
  std::vector<Interval> wider((intervals_.size() + 1) / 2);
  for (std::size_t index = 0; index < intervals_.size(); ++index) add(wider[index / 2], intervals_[index]);
  intervals_ = std::move(wider);
  ++shift_;
}

void Timeline::merge(Timeline other) {
  while (shift_ < other.shift_) coarsen();
  while (other.shift_ < shift_) other.coarsen();
  intervals_.resize(std::max(intervals_.size(), other.intervals_.size()));
  for (std::size_t index = 0; index < other.intervals_.size(); ++index)
    add(intervals_[index], other.intervals_[index]);
}

}  // namespace litebed::srouter
