#pragma once

#include "srouter/network/scenario.hpp"
#include "srouter/routing/near_routes.hpp"

namespace litebed::srouter {

/// Computes route tables for one state of the network.
///
/// Among routes of equal cost, the default routing (LiteLab's OTF, "on the fly") takes the fewest hops and
/// then the neighbor with the lowest id. Symmetric routing (SYM) adds a small pseudo-random amount to each
/// edge instead, so that every pair has one cheapest path, which both ends find.
class ShortestPaths {
 public:
  /// The network as it is after the first `changes` of the scenario's link changes.
  ShortestPaths(const Scenario& scenario, std::size_t changes);

  [[nodiscard]] RouteTable to(RouterId destination) const;
  /// The routes of the `most` nearest routers, at most. There are fewer where one of them has very many
  /// links.
  [[nodiscard]] NearRoutes near(RouterId destination, std::size_t most) const;

 private:
  /// The metric is in the upper half, and what breaks ties in the lower.
  using Cost = __uint128_t;
  static constexpr Cost kDown = 0;
  static constexpr Cost kFar = ~Cost{0};

  [[nodiscard]] Cost cost(LinkId link) const { return costs_.empty() ? 1 : costs_[link]; }
  /// Both fill in `distance`, and return the routers that have a route, nearest first.
  std::vector<RouterId> breadth_first(RouterId destination, std::vector<Cost>& distance) const;
  std::vector<RouterId> dijkstra(RouterId destination, std::vector<Cost>& distance) const;

  const Graph& graph_;
  bool multipath_;
  /// Only the choice among replicas compares the costs of two tables.
  bool keeps_costs_;
  /// All links are up and have the same metric, so the fewest links make the cheapest path.
  bool uniform_ = false;
  /// By link. Empty if all cost the same.
  std::vector<Cost> costs_;
};

}  // namespace litebed::srouter
