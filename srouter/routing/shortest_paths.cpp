#include "srouter/routing/shortest_paths.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include <litebed/breadth_first_search.hpp>
#include <litebed/random.hpp>

namespace litebed::srouter {
namespace {

// Whole numbers, so that equal costs are equal in any order of addition. At least 1, or routes could loop.
std::uint64_t metric_of(const LinkSettings& link, RouteMetric metric) {
  constexpr double kWeightUnit = 1e6;
  switch (metric) {
    case RouteMetric::weight:
      return static_cast<std::uint64_t>(std::max(1LL, std::llround(link.weight * kWeightUnit)));
    case RouteMetric::delay:
      return static_cast<std::uint64_t>(std::max<std::int64_t>(1, link.delay.count()));
    case RouteMetric::hops:
      break;
  }
  return 1;
}

}  // namespace

ShortestPaths::ShortestPaths(const Scenario& scenario, std::size_t changes)
    : graph_(*scenario.graph),
      multipath_(scenario.routing.multipath),
      keeps_costs_(scenario.objects.has_replicas() && scenario.routing.nearest_by != NearestBy::links) {
  const RoutingSettings& routing = scenario.routing;
  std::vector<std::uint64_t> metrics(graph_.links());
  for (LinkId link = 0; link < graph_.links(); ++link)
    metrics[link] = metric_of(scenario.links[link], routing.metric);
  for (const LinkChange& change : std::span(scenario.link_changes).first(changes)) {
    metrics[change.link] = change.up ? metric_of(scenario.links.kinds[change.kind], routing.metric) : 0;
  }
  const auto like_the_first = [&](std::uint64_t metric) { return metric != 0 && metric == metrics.front(); };
  uniform_ = std::all_of(metrics.begin(), metrics.end(), like_the_first);
  if (uniform_ && !routing.symmetric) return;

  constexpr Cost kHop = Cost{1} << 46;
  costs_.resize(graph_.links(), kDown);
  for (LinkId link = 0; link < graph_.links(); ++link) {
    if (metrics[link] == 0) continue;
    if (!routing.symmetric) {
      costs_[link] = Cost{metrics[link]} << 64 | (multipath_ ? 0 : kHop);
    } else if (metrics[reverse(link)] != 0) {
      const std::uint64_t tie_breaker = Random(0, link / 2, "symmetric routes")() >> 24;
      costs_[link] = Cost{metrics[link] + metrics[reverse(link)]} << 64 | kHop | tie_breaker;
    }
  }
}

RouteTable ShortestPaths::to(RouterId destination) const {
  std::vector<Cost> distance(graph_.routers(), kFar);
  distance[destination] = 0;
  const std::vector<RouterId> reached =
      uniform_ ? breadth_first(destination, distance) : dijkstra(destination, distance);

  RouteTable table(graph_.routers(), destination);
  std::vector<LinkId> best;
  for (const RouterId router : std::span(reached).subspan(1)) {
    best.clear();
    for (const LinkId link : graph_.links_from(router)) {
      const Cost onward = distance[graph_.to(link)];
      if (onward >= distance[router] || onward + cost(link) != distance[router]) continue;
      best.push_back(link);
      if (!multipath_) break;
    }
    table.set(graph_, router, best);
  }
  if (keeps_costs_ && !uniform_) {
    std::vector<double> costs(distance.size());
    std::transform(distance.begin(), distance.end(), costs.begin(),
                   [](Cost sum) { return static_cast<double>(sum >> 64); });
    table.set_costs(std::move(costs));
  }
  return table;
}

// Dijkstra's algorithm, with a queue of links in place of arrays over all routers. A router's cheapest links
// leave it one after the other, in the order of their neighbors, which is that of Graph::links_from.
NearRoutes ShortestPaths::near(RouterId destination, std::size_t most) const {
  using Candidate = std::tuple<Cost, RouterId, RouterId, LinkId>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
  NearRoutes routes(destination);
  std::vector<LinkId> best;
  Cost so_far = 0;
  for (RouterId router = destination;
       routes.size() < most && candidates.size() + graph_.degree(router) < 16 * most;) {
    for (const LinkId outward : graph_.links_from(router)) {
      const LinkId inward = reverse(outward);
      if (cost(inward) != kDown)
        candidates.emplace(so_far + cost(inward), graph_.to(outward), router, inward);
    }
    while (!candidates.empty() && routes.find(std::get<1>(candidates.top()))) candidates.pop();
    if (candidates.empty()) break;
    std::tie(so_far, router, std::ignore, std::ignore) = candidates.top();
    for (best.clear(); !candidates.empty() && std::get<0>(candidates.top()) == so_far &&
                       std::get<1>(candidates.top()) == router;
         candidates.pop()) {
      if (best.empty() || multipath_) best.push_back(std::get<3>(candidates.top()));
    }
    routes.add(graph_, router, best);
  }
  return routes;
}

std::vector<RouterId> ShortestPaths::breadth_first(RouterId destination, std::vector<Cost>& distance) const {
  BreadthFirstSearch search(graph_, {destination});
  search.run([&](RouterId nearer, std::size_t port, RouterId router) {
    const LinkId inward = reverse(graph_.links_from(nearer)[port]);
    distance[router] = std::min(distance[router], distance[nearer] + cost(inward));
  });
  return search.order();
}

std::vector<RouterId> ShortestPaths::dijkstra(RouterId destination, std::vector<Cost>& distance) const {
  using Entry = std::pair<Cost, RouterId>;
  const auto farther = [](const Entry& left, const Entry& right) { return left.first > right.first; };
  std::priority_queue<Entry, std::vector<Entry>, decltype(farther)> frontier(farther);
  std::vector<RouterId> reached;
  frontier.emplace(0, destination);
  while (!frontier.empty()) {
    const auto [so_far, router] = frontier.top();
    frontier.pop();
    if (so_far != distance[router]) continue;
    reached.push_back(router);
    for (const LinkId outward : graph_.links_from(router)) {
      const Cost step = costs_[reverse(outward)];
      const RouterId neighbor = graph_.to(outward);
      if (so_far + step >= distance[neighbor] || step == kDown) continue;
      distance[neighbor] = so_far + step;
      frontier.emplace(so_far + step, neighbor);
    }
  }
  return reached;
}

}  // namespace litebed::srouter
