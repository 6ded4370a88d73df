#pragma once

#include <vector>

#include <litebed/packet.hpp>
#include <litebed/random.hpp>

namespace litebed::jobs {

/// The shot-noise model of popularity that changes over time. Each object appears at its own random offset in
/// every `period`, and is alive for `lifetime` from then on. A request picks among the objects that are
/// alive, in proportion to their weights. `lifetime` must not exceed `period`.
class ShotNoise {
 public:
  ShotNoise(const std::vector<double>& weights, Time lifetime, Time period, std::uint64_t seed);

  /// If no object is alive, returns the one that appeared last.
  ObjectId draw(Time now, Random& random) const;

 private:
  /// The number of appearances up to `time`, which lies within the first two periods.
  [[nodiscard]] std::size_t born_by(Time time) const;

  Time lifetime_;
  Time period_;
  /// Each object's offset in the period, sorted by time. Objects of weight 0 are left out.
  std::vector<std::pair<Time, ObjectId>> births_;
  /// Prefix sums of the weights in that order. They cover two periods, so that the living objects are one
  /// range.
  std::vector<double> sums_{0};
};

}  // namespace litebed::jobs
