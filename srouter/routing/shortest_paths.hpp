#pragma once

#include "srouter/routing/partial_routes.hpp"
#include "srouter/routing/wavefront.hpp"

namespace litebed::srouter {

/// Computes routes under the current link costs: a destination's whole table, or one router's entry in it.
/// Both give the same routes. Without multipath, ties go to the neighbor with the lowest id.
class ShortestPaths {
 public:
  ShortestPaths(const Scenario& scenario, const LinkCosts& costs);

  [[nodiscard]] RouteTable to(RouterId destination);

  /// Adds the route of `from` to `known`, by a search from both ends that stops where they meet. Returns the
  /// work done, in links followed.
  std::size_t search(RouterId from, RouterId destination, PartialRoutes& known);

  /// The cost of a route that exists. `next_of(router)` gives the links on which a router goes on.
  template <class NextOf>
  [[nodiscard]] Cost cost_from(RouterId router, NextOf next_of) const {
    Cost sum = 0;
    for (auto links = next_of(router); !links.empty(); links = next_of(graph_.to(links.front())))
      sum += costs_[links.front()];
    return sum;
  }

  /// Whether the table may be another once `link` has this cost.
  [[nodiscard]] bool would_change(const RouteTable& table, LinkId link, Cost cost) const;

 private:
  [[nodiscard]] RouteTable count_hops_to(RouterId destination);
  /// Advances both searches until every cheapest path has a router with both labels. Returns the paths'
  /// cost, or Wavefront::kFar.
  Cost meet();
  /// Gives all routers on the cheapest paths their label toward the destination.
  void label_paths(Cost least);
  /// The links on which the router goes on toward the destination. Valid until the next call.
  std::span<const LinkId> cheapest_links(RouterId router);
  /// The first link for which `leads_on(link, neighbor)` holds; with multipath, all.
  template <class LeadsOn>
  std::span<const LinkId> pick_links(RouterId router, LeadsOn leads_on);

  const Graph& graph_;
  const LinkCosts& costs_;
  bool multipath_;
  /// Only the choice among replicas compares the costs of two tables.
  bool keeps_costs_;
  Wavefront from_source_{graph_, costs_, Wavefront::Direction::from_center};
  Wavefront to_destination_{graph_, costs_, Wavefront::Direction::to_center};
  /// Kept from call to call, to avoid allocations.
  std::vector<RouterId> routers_;
  std::vector<LinkId> links_;
};

}  // namespace litebed::srouter
