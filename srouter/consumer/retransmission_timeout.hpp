#pragma once

#include <algorithm>
#include <cmath>

#include <litebed/units.hpp>

namespace litebed::srouter {

/// How long a download waits for a segment, by RFC 6298: the smoothed round trip plus four times its
/// variation, doubled for each time-out in a row.
///
/// A response carries the time at which its own request was sent, so even that of a retry is a valid sample.
/// With a sample for each segment, each weighs less in a large window, as in appendix G of RFC 7323.
class RetransmissionTimeout {
 public:
  RetransmissionTimeout() = default;
  RetransmissionTimeout(Time initial, Time least) : timeout_(initial), least_(least) {}

  void add_sample(Time round_trip, std::uint64_t under_way) {
    const double sample = to_seconds(round_trip);
    if (smoothed_ < 0) {
      smoothed_ = sample;
      variation_ = sample / 2;
    } else {
      const double weight = 1 / std::ceil(static_cast<double>(std::max<std::uint64_t>(1, under_way)) / 2);
      variation_ += weight / 4 * (std::abs(smoothed_ - sample) - variation_);
      smoothed_ += weight / 8 * (sample - smoothed_);
    }
    timeout_ =
        std::max(least_, from_seconds(smoothed_) + std::max(kGranularity, from_seconds(4 * variation_)));
    doublings_ = 0;
  }

  /// A request that was sent at so many doublings() has timed out. Those of one window double it only once.
  void back_off(std::uint32_t doublings) { doublings_ = std::max(doublings_, doublings + 1); }
  [[nodiscard]] std::uint32_t doublings() const { return doublings_; }

  [[nodiscard]] Time after(std::uint32_t doublings) const {
    if (timeout_ >= kLongest) return timeout_;
    return std::min(kLongest, timeout_ * (Time::rep{1} << std::min(doublings, 24U)));
  }
  [[nodiscard]] Time round_trip() const { return from_seconds(smoothed_); }

 private:
  static constexpr Time kGranularity = std::chrono::milliseconds(10);
  static constexpr Time kLongest = std::chrono::seconds(60);

  Time timeout_{};
  Time least_{};
  /// In seconds. Negative before the first sample.
  double smoothed_ = -1;
  double variation_ = 0;
  std::uint32_t doublings_ = 0;
};

}  // namespace litebed::srouter
