#include "jobs/workload/shot_noise.hpp"

#include <algorithm>

namespace litebed::jobs {

ShotNoise::ShotNoise(const std::vector<double>& weights, Time lifetime, Time period, std::uint64_t seed)
    : lifetime_(lifetime), period_(period) {
  Random random(seed, 0, "object births");
  for (ObjectId object = 0; object < weights.size(); ++object) {
    const Time birth(random.below(static_cast<std::uint64_t>(period.count())));
    if (weights[object] > 0) births_.emplace_back(birth, object);
  }
  std::sort(births_.begin(), births_.end());
  for (std::size_t index = 0; index < 2 * births_.size(); ++index)
    sums_.push_back(sums_.back() + weights[births_[index % births_.size()].second]);
}

std::size_t ShotNoise::born_by(Time time) const {
  const auto end =
      std::upper_bound(births_.begin(), births_.end(), std::pair(time % period_, ObjectId{UINT32_MAX}));
  return static_cast<std::size_t>(end - births_.begin()) + (time >= period_ ? births_.size() : 0);
}

ObjectId ShotNoise::draw(Time now, Random& random) const {
  const Time in_second_period = period_ + now % period_;
  const std::size_t end = born_by(in_second_period);
  const std::size_t first = std::min(born_by(in_second_period - lifetime_), end - 1);
  const double point = sums_[first] + random.uniform() * (sums_[end] - sums_[first]);
  const auto above = std::upper_bound(&sums_[first + 1], &sums_[end], point);
  return births_[static_cast<std::size_t>(above - &sums_[1]) % births_.size()].second;
}

}  // namespace litebed::jobs
