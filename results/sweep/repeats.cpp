#include "results/sweep/repeats.hpp"

#include "results/sweep/points.hpp"

namespace litebed::results {

RepeatsNeeded repeats_until_narrow(double within, std::size_t least, std::size_t most,
                                   const std::function<std::optional<double>(std::size_t repeat)>& value_of) {
  std::vector<double> values;
  while (values.size() < most) {
    const std::optional<double> value = value_of(values.size());
    if (!value) return {std::max(least, values.size() + 1), values.size()};
    values.push_back(*value);
    const Estimate estimate = estimate_mean(values);
    if (values.size() >= least && estimate.ci95 <= within * std::abs(estimate.mean))
      return {.count = values.size(), .is_narrow = true};
  }
  return {most};
}

}  // namespace litebed::results
