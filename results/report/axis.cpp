#include "results/report/axis.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace litebed::results::report {
namespace {

std::string tick_text(double value) {
  for (const auto& [unit, letter] : {std::pair{1e9, "G"}, {1e6, "M"}, {1e3, "k"}}) {
    if (std::abs(value) >= std::max(unit, 1e4)) return fmt::format("{:.6g}{}", value / unit, letter);
  }
  return fmt::format("{:.6g}", value + 0.0);
}

}  // namespace

void Axis::include(double value) {
  least_ = std::min(least_, scaled(value));
  most_ = std::max(most_, scaled(value));
}

std::vector<Mark> Axis::ticks(bool widen) {
  if (!(most_ > least_)) {
    least_ = std::isfinite(least_) ? least_ : 0;
    most_ = least_ + std::max(1.0, std::abs(least_));
  }
  const double rough = (most_ - least_) / 5;
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
  if (logarithmic_) step = std::max(1.0, std::floor(step));
  if (widen) {
    least_ = std::floor(least_ / step + 1e-9) * step;
    most_ = std::ceil(most_ / step - 1e-9) * step;
  }
  std::vector<Mark> marks;
  if (logarithmic_ && !widen && most_ - least_ <= 4.5) {
    const double first = std::pow(10, std::floor(least_));
    for (const double multiple : {1.0, 10.0, 100.0, 1e3, 1e4, 1e5}) {
      for (int digit = 1; digit < 10; ++digit) {
        const double value = first * multiple * digit;
        const bool has_label = digit == 1 || (most_ - least_ < 2 && (digit == 2 || digit == 5));
        if (scaled(value) > least_ - 1e-9 && scaled(value) < most_ + 1e-9)
          marks.push_back({value, has_label ? tick_text(value) : ""});
      }
    }
    return marks;
  }
  for (int count = 0; count < 12; ++count) {
    const double position = (std::ceil(least_ / step - 1e-9) + count) * step;
    const double value = logarithmic_ ? std::pow(10, position) : position;
    if (position <= most_ + step * 1e-9) marks.push_back({value, tick_text(value)});
  }
  return marks;
}

}  // namespace litebed::results::report
