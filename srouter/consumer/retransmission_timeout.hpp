#pragma once

#include <algorithm>
#include <cmath>

#include <litebed/units.hpp>

namespace litebed::srouter {

/// How long a download waits for a segment, by RFC 6298: the smoothed round trip plus four times its
/// variation, doubled for each time-out in a row. While responses come in order, each restarts the wait, so a
/// queue that grows causes no time-out. A request that has been overtaken waits from when it was sent.
///
/// A response carries the time at which its own request was sent, so even that of a retry is a valid sample.
/// With a sample for each segment, each weighs less in a large window, as in appendix G of RFC 7323.
class RetransmissionTimeout {
 public:
  RetransmissionTimeout() = default;
  RetransmissionTimeout(Time initial, Time least) : timeout_(initial), least_(least) {}

  void on_response(Time sent_at, Time now, std::uint64_t under_way) {
    last_response_ = now;
    latest_answered_ = std::max(latest_answered_, sent_at);
    const double sample = to_seconds(now - sent_at);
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

  /// Only a request that has been followed by silence doubles the time-out, and those of one window only
  /// once.
  void on_timeout(Time sent_at, Time now) {
    if (sent_at < std::max(last_response_, doubled_at_)) return;
    doubled_at_ = now;
    doublings_ = std::min(doublings_ + 1, kMostDoublings);
  }

  [[nodiscard]] Time deadline_of(Time sent_at) const {
    const Time since = sent_at < latest_answered_ ? sent_at : std::max(sent_at, last_response_);
    const std::uint32_t doublings = doublings_ > 0 && sent_at < doubled_at_ ? doublings_ - 1 : doublings_;
    return since +
           (timeout_ >= kLongest ? timeout_ : std::min(kLongest, timeout_ * (Time::rep{1} << doublings)));
  }
  [[nodiscard]] Time round_trip() const { return from_seconds(smoothed_); }

 private:
  static constexpr Time kGranularity = std::chrono::milliseconds(10);
  static constexpr Time kLongest = std::chrono::seconds(60);
  static constexpr std::uint32_t kMostDoublings = 24;

  Time timeout_{};
  Time least_{};
  /// In seconds. Negative before the first sample.
  double smoothed_ = -1;
  double variation_ = 0;
  std::uint32_t doublings_ = 0;
  Time doubled_at_{};
  Time last_response_{};
  /// When the newest of the requests that have been answered was sent.
  Time latest_answered_{};
};

}  // namespace litebed::srouter
