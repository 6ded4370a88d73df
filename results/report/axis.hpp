#pragma once

#include <cmath>

#include "results/report/chart.hpp"

namespace litebed::results::report {

/// Maps values to SVG coordinates between `start` and `end`. Call include() for every value, then ticks(),
/// which fixes the range, and only then map values.
class Axis {
 public:
  Axis(double start, double end, bool logarithmic = false)
      : start_(start), end_(end), logarithmic_(logarithmic) {}

  void include(double value);
  /// Ticks at round numbers. With `widen`, the range grows so that both its ends are ticks. On a short
  /// logarithmic scale, ticks without a label lie between them.
  std::vector<Mark> ticks(bool widen);

  double operator()(double value) const {
    return start_ + (end_ - start_) * (scaled(value) - least_) / (most_ - least_);
  }

 private:
  [[nodiscard]] double scaled(double value) const { return logarithmic_ ? std::log10(value) : value; }

  double start_;
  double end_;
  bool logarithmic_;
  double least_ = HUGE_VAL;
  double most_ = -HUGE_VAL;
};

}  // namespace litebed::results::report
