#include "models/optimize/allocation.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace litebed::models {
namespace {

/// Water-filling: raises a level until the objects' amounts, each clamped between 0 and 1, sum to the budget.
std::vector<double> water_fill(const std::vector<double>& shares, double budget,
                               const std::function<double(double, double)>& amount) {
  std::vector<double> held(shares.size());
  const auto sum_at = [&](double level) {
    std::transform(shares.begin(), shares.end(), held.begin(),
                   [&](double share) { return share > 0 ? std::clamp(amount(share, level), 0.0, 1.0) : 0; });
    return std::accumulate(held.begin(), held.end(), 0.0);
  };
  double level = 1e-100;
  for (double factor = 1e100; factor > 1 + 1e-14; factor = std::sqrt(factor)) {
    if (sum_at(level * factor) <= budget) level *= factor;
  }
  sum_at(level);
  return held;
}

std::vector<std::size_t> by_falling_share(const std::vector<double>& shares) {
  std::vector<std::size_t> order(shares.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return shares[a] > shares[b]; });
  return order;
}

/// For an object with an endless search: the occupancy at which its delay falls with a given slope.
std::function<double(double)> occupancy_by_slope(const Allocation& allocation) {
  if (!allocation.others)
    return [rate = allocation.hop_rate](double slope) { return std::min(1.0, 1 / std::sqrt(rate * slope)); };
  // The delay is convex, so a table of its slopes can be read backwards. It is finest at low occupancies.
  constexpr double kSteps = 4096;
  std::vector<double> slopes;
  for (int step = 0; step <= kSteps; ++step) {
    const double absent = 1 - std::pow(step / kSteps, 2);
    double slope = 0;
    double reached = 1;
    for (std::size_t hop = 1; hop <= *allocation.others; ++hop, reached *= absent)
      slope += static_cast<double>(hop) * reached / allocation.hop_rate;
    slopes.push_back(slope + static_cast<double>(*allocation.others + 1) * reached * allocation.origin_delay);
  }
  return [slopes](double slope) {
    const auto below = std::upper_bound(slopes.begin(), slopes.end(), slope, std::greater());
    if (below == slopes.begin() || below == slopes.end()) return below == slopes.begin() ? 0.0 : 1.0;
    const double step = static_cast<double>(below - slopes.begin()) - (slope - *below) / (below[-1] - *below);
    return std::pow(step / kSteps, 2);
  };
}

}  // namespace

std::vector<double> Allocation::for_endless_search() const {
  return water_fill(shares, budget, [](double share, double level) { return level * std::sqrt(share); });
}

std::vector<double> Allocation::for_no_search() const {
  std::vector<double> held(shares.size());
  double left = budget;
  for (const std::size_t object : by_falling_share(shares)) left -= held[object] = std::min(1.0, left);
  return held;
}

// Where equation 32 has the same slope for all objects.
std::vector<double> Allocation::for_short_search(double time_limit) const {
  const double curve = hop_rate * time_limit * origin_delay;
  if (curve == 0) return for_no_search();
  return water_fill(shares, budget, [&](double share, double level) {
    return (time_limit + origin_delay + curve - 1 / (level * share)) / (2 * curve);
  });
}

// The objects that are searched for are the most popular, and divide their part of the budget at equal
// slopes. The delay of the others is linear in their occupancy, so only the next most popular one can get the
// rest.
std::vector<double> Allocation::joint() const {
  const std::vector<std::size_t> order = by_falling_share(shares);
  std::vector<double> best = for_no_search();
  const auto consider = [&](const std::vector<double>& held) {
    if (least_delay(held) < least_delay(best)) best = held;
  };
  const auto held_at = occupancy_by_slope(*this);
  std::vector<double> searched(shares.size());
  for (std::size_t count = 1;
       count <= order.size() && static_cast<double>(count) <= 1 + budget * hop_rate * origin_delay; ++count) {
    searched[order[count - 1]] = shares[order[count - 1]];
    if (static_cast<double>(count) + 1 < budget) continue;
    consider(water_fill(searched, budget,
                        [&](double share, double level) { return held_at(1 / (level * share)); }));
    if (count == order.size() || shares[order[count]] == 0) break;
    std::vector<double> held(shares.size());
    std::transform(searched.begin(), searched.end(), held.begin(), [&](double share) {
      return share > 0 ? held_at(origin_delay * shares[order[count]] / share) : 0;
    });
    const double left = budget - std::accumulate(held.begin(), held.end(), 0.0);
    held[order[count]] = std::min(1.0, left);
    if (left > 0) consider(held);
  }
  return best;
}

double Allocation::delay(double held, double time_limit) const {
  if (held == 0) return time_limit + origin_delay;
  const double unfound = others && std::isinf(time_limit) ? std::pow(1 - held, *others)
                                                          : std::exp(-hop_rate * held * time_limit);
  return (1 - held) * ((1 - unfound) / (held * hop_rate) + origin_delay * unfound);
}

double Allocation::least_delay(const std::vector<double>& held) const {
  double sum = 0;
  for (std::size_t object = 0; object < held.size(); ++object)
    sum += shares[object] * delay(held[object], search_pays(held[object]) ? HUGE_VAL : 0);
  return sum;
}

}  // namespace litebed::models
