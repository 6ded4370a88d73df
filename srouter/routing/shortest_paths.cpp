#include "srouter/routing/shortest_paths.hpp"

#include <algorithm>

#include <litebed/breadth_first_search.hpp>

namespace litebed::srouter {

ShortestPaths::ShortestPaths(const Scenario& scenario, const LinkCosts& costs)
    : graph_(*scenario.graph),
      costs_(costs),
      multipath_(scenario.routing.multipath),
      keeps_costs_(scenario.objects.has_replicas() && scenario.routing.nearest_by != NearestBy::links &&
                   !costs.has_one_metric()) {}

template <class LeadsOn>
std::span<const LinkId> ShortestPaths::pick_links(RouterId router, LeadsOn leads_on) {
  const std::span<const LinkId> links = graph_.links_from(router);
  const std::span<const RouterId> neighbors = graph_.neighbors(router);
  links_.clear();
  for (std::size_t port = 0; port < links.size(); ++port) {
    if (!leads_on(links[port], neighbors[port])) continue;
    if (!multipath_) return links.subspan(port, 1);
    links_.push_back(links[port]);
  }
  return links_;
}

std::span<const LinkId> ShortestPaths::cheapest_links(RouterId router) {
  return pick_links(router, [this, cost = to_destination_[router]](LinkId link, RouterId neighbor) {
    return to_destination_[neighbor] < cost && to_destination_[neighbor] + costs_[link] == cost;
  });
}

RouteTable ShortestPaths::to(RouterId destination) {
  if (costs_.are_equal()) return count_hops_to(destination);
  for (to_destination_.start(destination); !to_destination_.is_exhausted();)
    to_destination_.advance([](RouterId /*router*/) {});

  RouteTable table(graph_.routers(), destination);
  for (const RouterId router : std::span(to_destination_.settled()).subspan(1))
    table.set(graph_, router, cheapest_links(router));
  if (keeps_costs_) {
    std::vector<double> costs(graph_.routers());
    for (RouterId router = 0; router < graph_.routers(); ++router)
      costs[router] = static_cast<double>(to_destination_[router] >> 64);
    table.set_costs(std::move(costs));
  }
  return table;
}

// Hop counts take a quarter of the memory of costs, and the table can be filled in the order of its entries.
RouteTable ShortestPaths::count_hops_to(RouterId destination) {
  BreadthFirstSearch levels(graph_, {destination});
  levels.run();
  RouteTable table(graph_.routers(), destination);
  for (RouterId router = 0; router < graph_.routers(); ++router) {
    const std::uint32_t hops = levels.hops(router);
    const auto links =
        pick_links(router, [&](LinkId /*link*/, RouterId neighbor) { return levels.hops(neighbor) < hops; });
    if (!links.empty()) table.set(router, links, static_cast<float>(hops));
  }
  return table;
}

std::size_t ShortestPaths::search(RouterId from, RouterId destination, PartialRoutes& known) {
  // Adding an entry takes about as long as following this many links.
  constexpr std::size_t kWorkPerEntry = 8;
  from_source_.start(from);
  to_destination_.start(destination);
  const Cost least = meet();
  std::size_t work = from_source_.links_followed() + to_destination_.links_followed();
  if (least == Wavefront::kFar) {
    known.add(graph_, from, destination, {});
    return work;
  }
  label_paths(least);
  // Depth first, since a router is added after its next hops.
  for (routers_.assign(1, from); !routers_.empty();) {
    const RouterId router = routers_.back();
    const std::span<const LinkId> links = cheapest_links(router);
    const auto unknown = std::find_if(links.begin(), links.end(),
                                      [&](LinkId link) { return !known.find(graph_.to(link), destination); });
    if (unknown != links.end()) {
      routers_.push_back(graph_.to(*unknown));
    } else {
      known.add(graph_, router, destination, links);
      work += kWorkPerEntry;
      routers_.pop_back();
    }
  }
  return work;
}

Cost ShortestPaths::meet() {
  Cost least = Wavefront::kFar;
  routers_.clear();
  const auto on_label = [&](RouterId router) {
    if (from_source_[router] == Wavefront::kFar || to_destination_[router] == Wavefront::kFar) return;
    least = std::min(least, from_source_[router] + to_destination_[router]);
    routers_.push_back(router);
  };
  while (!from_source_.is_exhausted() && !to_destination_.is_exhausted()) {
    if (least != Wavefront::kFar &&
        (costs_.has_one_metric() || from_source_.radius() + to_destination_.radius() >= least))
      break;
    (from_source_.links_ahead() < to_destination_.links_ahead() ? from_source_ : to_destination_)
        .advance(on_label);
  }
  std::erase_if(routers_,
                [&](RouterId router) { return from_source_[router] + to_destination_[router] != least; });
  return least;
}

// It works back to the source from the routers where the searches have met, which are in routers_.
void ShortestPaths::label_paths(Cost least) {
  while (!routers_.empty()) {
    const RouterId router = routers_.back();
    routers_.pop_back();
    const std::span<const RouterId> neighbors = graph_.neighbors(router);
    for (std::size_t port = 0; port < neighbors.size(); ++port) {
      const Cost before = from_source_[neighbors[port]];
      if (before >= from_source_[router] || to_destination_[neighbors[port]] == least - before ||
          before + costs_[reverse(graph_.links_from(router)[port])] != from_source_[router])
        continue;
      to_destination_.relabel(neighbors[port], least - before);
      routers_.push_back(neighbors[port]);
    }
  }
}

bool ShortestPaths::would_change(const RouteTable& table, LinkId link, Cost cost) const {
  const RouterId from = graph_.from(link);
  const RouterId to = graph_.to(link);
  if (std::ranges::count(table.next(from), link) > 0) return true;
  if (cost == LinkCosts::kDown || table.hops(to) < 0) return false;
  const auto next_of = [&](RouterId router) { return table.next(router); };
  return table.hops(from) < 0 || cost + cost_from(to, next_of) <= cost_from(from, next_of);
}

}  // namespace litebed::srouter
