#pragma once

#include <optional>
#include <vector>

namespace litebed::models {

/// Divides a cache's mean occupancy among the objects so that the mean delay is least. Searches are stateful
/// random walks.
/// Source: G. Domingues et al., "Search and Placement in Tiered Cache Networks", 5.
///
/// - With no search, the most popular objects are always cached.
/// - With an endless search, occupancy is in proportion to the square root of popularity, up to 1.
/// - With a short search, occupancy is set so that a little more would lower the delay equally for all
///   objects.
/// - joint() tries searching for the 1, 2, 3, ... most popular objects, and keeps the best.
struct Allocation {
  /// By object, its share of the requests.
  std::vector<double> shares;
  /// The mean number of objects in a cache. It is above 0, and less than the objects that have a share.
  double budget;
  double hop_rate;
  /// Seconds for an answer from the origin.
  double origin_delay;
  /// How many other routers a search without a time limit can visit. The paper and the for_ methods assume no
  /// limit.
  std::optional<std::size_t> others{};

  /// Each returns, by object, the probability that a cache holds it.
  [[nodiscard]] std::vector<double> for_endless_search() const;
  [[nodiscard]] std::vector<double> for_no_search() const;
  [[nodiscard]] std::vector<double> for_short_search(double time_limit) const;
  /// Each object gets an endless search or none, whichever has the lower delay.
  [[nodiscard]] std::vector<double> joint() const;

  /// Whether searching is quicker than going straight to the origin (equation 37).
  [[nodiscard]] bool search_pays(double held) const { return held * hop_rate * origin_delay > 1; }
  /// The mean delay for one object (equation 20). The time limit may be infinite.
  [[nodiscard]] double delay(double held, double time_limit) const;
  /// The mean delay over all objects, each with its best time limit (equation 21).
  [[nodiscard]] double least_delay(const std::vector<double>& held) const;
};

}  // namespace litebed::models
