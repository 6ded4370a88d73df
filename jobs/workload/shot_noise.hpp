#pragma once

#include <vector>

#include <litebed/packet.hpp>
#include <litebed/random.hpp>

namespace litebed::jobs {

/// Objects that come and go. Each appears at a random time of every `period`, and is requested for `lifetime`
/// from then, in proportion to its weight among those that are alive.
class ShotNoise {
 public:
  ShotNoise(const std::vector<double>& weights, Time lifetime, Time period, std::uint64_t seed);

  /// When none is alive, the latest to have appeared.
  ObjectId draw(Time now, Random& random) const;

 private:
  /// How many have appeared by this time of the period.
  [[nodiscard]] std::size_t born_by(Time time) const;

  Time lifetime_;
  Time period_;
  /// In order of time.
  std::vector<std::pair<Time, ObjectId>> births_;
  /// The weight of the first 0, 1, 2, ... of them, over two periods.
  std::vector<double> sums_{0};
};

}  // namespace litebed::jobs
