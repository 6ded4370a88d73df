// Betweenness centrality, by the algorithm of U. Brandes, "A Faster Algorithm for Betweenness Centrality".
#include <algorithm>
#include <cmath>

#include <litebed/breadth_first_search.hpp>

#include "jobs/topology/sample.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::jobs {
namespace {

/// Rounds to nine significant digits. Sums in a different order differ in their last bits, and symmetric
/// routers must get equal values.
double to_nine_digits(double value) {
  if (value == 0) return 0;
  const double unit = std::pow(10, std::floor(std::log10(value)) - 8);
  return std::round(value / unit) * unit;
}

/// Adds one source's contribution to every router's betweenness:
/// 1. A breadth-first search counts the shortest paths from the source to each router.
/// 2. From the farthest routers back, each router sums the fractions of those paths that continue through it.
///
/// Path counts would overflow a double on a large grid, so each level's counts are divided by their maximum.
/// With `of_links`, `sums` has an entry for each pair of opposite links instead.
void add_dependencies(const srouter::Graph& graph, RouterId source, bool of_links,
                      std::vector<double>& sums) {
  std::vector<double> paths(graph.routers());
  std::vector<double> scales;
  std::vector<std::size_t> level_ends;
  paths[source] = 1;
  BreadthFirstSearch search(graph, {source});
  while (!search.frontier().empty()) {
    double& most = scales.emplace_back(0);
    for (const RouterId router : search.frontier()) most = std::max(most, paths[router]);
    for (const RouterId router : search.frontier()) paths[router] = std::max(paths[router] / most, 1e-300);
    level_ends.push_back(search.order().size());
    search.expand([&](RouterId from, std::size_t /*port*/, RouterId to) { paths[to] += paths[from]; });
  }
  // What each path into a router adds to the dependency of the router that it comes from. A level's shares
  // are set only when it is done, so those of all other neighbors are still 0.
  std::vector<double> shares(graph.routers());
  std::vector<double> onward;
  const auto add_to_links = [&](RouterId router) {
    for (const srouter::LinkId link : graph.links_from(router))
      sums[link / 2] += paths[router] * shares[graph.to(link)];
  };
  for (std::size_t hops = level_ends.size(); hops-- > 1;) {
    const auto level = std::span(search.order()).first(level_ends[hops]).subspan(level_ends[hops - 1]);
    onward.assign(level.size(), 0);
    for (std::size_t index = 0; index < level.size(); ++index) {
      graph.prefetch_neighbors(level.subspan(index), shares.data());
      for (const RouterId neighbor : graph.neighbors(level[index])) onward[index] += shares[neighbor];
      if (of_links) add_to_links(level[index]);
    }
    for (std::size_t index = 0; index < level.size(); ++index) {
      const RouterId router = level[index];
      const double dependency = paths[router] * onward[index];
      if (!of_links) sums[router] += dependency;
      shares[router] = (1 + dependency) / (paths[router] * scales[hops]);
    }
  }
  if (of_links) add_to_links(source);
}

/// Where a search from every router would take too long, estimates from a fixed random sample of sources.
Betweenness compute_betweenness(const srouter::Graph& graph, bool of_links) {
  constexpr std::size_t kMostSteps = 100'000'000;
  constexpr std::size_t kFewestSources = 16;
  const std::size_t affordable = std::max(kFewestSources, kMostSteps / (graph.links() + graph.routers()));
  Betweenness result{std::vector<double>(of_links ? graph.links() / 2 : graph.routers()),
                     std::min<std::size_t>(graph.routers(), affordable)};
  for (const RouterId source : sample_routers(graph.routers(), result.sources, Random(0, 0, "betweenness"))) {
    add_dependencies(graph, source, of_links, result.values);
  }
  const double scale = static_cast<double>(graph.routers()) / static_cast<double>(result.sources);
  for (double& value : result.values) value = to_nine_digits(value * scale);
  return result;
}

}  // namespace

const Betweenness& Topology::betweenness() const {
  std::call_once(computed_, [this] { betweenness_ = compute_betweenness(*graph, false); });
  return betweenness_;
}

const Betweenness& Topology::link_betweenness() const {
  std::call_once(links_computed_, [this] { link_betweenness_ = compute_betweenness(*graph, true); });
  return link_betweenness_;
}

}  // namespace litebed::jobs
