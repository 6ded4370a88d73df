#pragma once

#include <cmath>

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// How many segments of a download may be under way: a fixed number, or one that follows AIMD (RFC 5681) or
/// CUBIC (RFC 9438).
///
/// Both grow by a segment for each response until the first loss. A loss shrinks the window, to no less than
/// two segments. What was sent before then neither shrinks nor grows it, so it shrinks at most once a round
/// trip.
class CongestionWindow {
 public:
  CongestionWindow() = default;
  explicit CongestionWindow(const WindowSettings& settings)
      : control_(settings.control), size_(settings.segments) {}

  [[nodiscard]] std::uint64_t segments() const { return static_cast<std::uint64_t>(size_); }
  [[nodiscard]] float size() const { return static_cast<float>(size_); }

  void on_response(Time sent_at, Time now, Time round_trip) {
    if (control_ == Control::fixed || sent_at < shrunk_at_) return;
    if (shrunk_at_ < Time::zero()) {
      size_ += 1;
    } else if (control_ == Control::aimd) {
      size_ += 1 / size_;
    } else {
      grow_cubically(now, round_trip);
    }
  }

  /// A time-out comes several round trips late, and what the window has grown since `size_when_sent` is taken
  /// back.
  void on_loss(Time sent_at, float size_when_sent, Time now) {
    if (control_ == Control::fixed || sent_at < shrunk_at_) return;
    size_ = std::min<double>(size_, size_when_sent);
    // Fast convergence: a download that loses before it is back at its plateau leaves room for a newcomer.
    plateau_ = size_ < plateau_ ? size_ * (1 + kCubicDecrease) / 2 : size_;
    size_ = size_after_loss_ = reno_size_ =
        std::max(2.0, size_ * (control_ == Control::aimd ? 0.5 : kCubicDecrease));
    shrunk_at_ = now;
    growing_since_ = kNever;
  }

 private:
  using Control = WindowSettings::Control;

  static constexpr double kCubicDecrease = 0.7;
  /// In segments per cubed second.
  static constexpr double kCubicScale = 0.4;

  void grow_cubically(Time now, Time round_trip) {
    growing_since_ = std::min(growing_since_, now);
    const double until_plateau = std::cbrt((plateau_ - size_after_loss_) / kCubicScale);
    const auto curve_at = [&](Time time) {
      const double seconds = to_seconds(time - growing_since_) - until_plateau;
      return plateau_ + kCubicScale * seconds * seconds * seconds;
    };
    reno_size_ += (reno_size_ < plateau_ ? 3 * (1 - kCubicDecrease) / (1 + kCubicDecrease) : 1) / size_;
    if (curve_at(now) < reno_size_) {
      size_ = std::max(size_, reno_size_);
    } else {
      size_ += (std::clamp(curve_at(now + round_trip), size_, 1.5 * size_) - size_) / size_;
    }
  }

  Control control_ = Control::fixed;
  double size_ = 1;
  /// Negative until the first loss.
  Time shrunk_at_{-1};
  // The rest is CUBIC's.
  Time growing_since_ = kNever;
  double plateau_ = 0;
  double size_after_loss_ = 0;
  /// What AIMD of the same mean rate would have reached. CUBIC is never slower.
  double reno_size_ = 0;
};

}  // namespace litebed::srouter
