// How to share a cache's mean occupancy among objects: G. Domingues et al., "Search and Placement in Tiered
// Cache Networks", 5. As there, a search is stateful.
#pragma once

#include <optional>
#include <vector>

namespace litebed::models {

struct Allocation {
  /// By object, its share of the requests.
  std::vector<double> shares;
  /// The mean number of objects in a cache. It is above 0, and less than the objects that have a share.
  double budget;
  double hop_rate;
  /// Seconds for an answer from the origin.
  double origin_delay;
  /// How many routers a search without a time limit can visit. The paper has no bound, nor have the for_
  /// methods.
  std::optional<std::size_t> others{};

  /// Each gives, by object, the chance that a cache holds it.
  [[nodiscard]] std::vector<double> for_endless_search() const;
  [[nodiscard]] std::vector<double> for_no_search() const;
  [[nodiscard]] std::vector<double> for_short_search(double time_limit) const;
  /// With each object searched for endlessly or not at all, as pays.
  [[nodiscard]] std::vector<double> joint() const;

  /// Equation 37.
  [[nodiscard]] bool search_pays(double held) const { return held * hop_rate * origin_delay > 1; }
  /// Equation 20. The time limit may be infinite.
  [[nodiscard]] double delay(double held, double time_limit) const;
  /// Equation 21, with the time limits that pay.
  [[nodiscard]] double least_delay(const std::vector<double>& held) const;
};

}  // namespace litebed::models
