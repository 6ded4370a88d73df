#include "jobs/topology/shape.hpp"

#include <algorithm>
#include <numeric>

#include <litebed/breadth_first_search.hpp>

#include "jobs/topology/sample.hpp"

namespace litebed::jobs {
namespace {

RouterId farthest_of(const std::vector<std::uint32_t>& distance) {
  return static_cast<RouterId>(std::max_element(distance.begin(), distance.end()) - distance.begin());
}

}  // namespace

std::vector<std::uint32_t> links_from(const srouter::Graph& graph, RouterId source) {
  BreadthFirstSearch search(graph, {source});
  search.run();
  std::vector<std::uint32_t> distance(graph.routers());
  for (RouterId router = 0; router < graph.routers(); ++router) distance[router] = search.hops(router);
  return distance;
}

RouterId middle_of(const srouter::Graph& graph) {
  std::vector<std::uint32_t> farther = links_from(graph, farthest_of(links_from(graph, 0)));
  const std::vector<std::uint32_t> other = links_from(graph, farthest_of(farther));
  for (RouterId router = 0; router < graph.routers(); ++router)
    farther[router] = std::max(farther[router], other[router]);
  return static_cast<RouterId>(std::min_element(farther.begin(), farther.end()) - farther.begin());
}

Shape measure_shape(const srouter::Graph& graph) {
  constexpr std::size_t kAffordableSteps = 300'000'000;
  Shape shape;
  shape.least_degree = graph.degree(0);
  shape.mean_degree = static_cast<double>(graph.links()) / graph.routers();
  for (RouterId router = 0; router < graph.routers(); ++router) {
    shape.least_degree = std::min(shape.least_degree, graph.degree(router));
    shape.most_degree = std::max(shape.most_degree, graph.degree(router));
  }
  shape.sources = std::min<std::size_t>(graph.routers(),
                                        std::max<std::size_t>(10, kAffordableSteps / (graph.links() + 1)));
  double sum = 0;
  RouterId far_end = 0;
  for (const RouterId source : sample_routers(graph.routers(), shape.sources, Random(0, 0, "shape"))) {
    const std::vector<std::uint32_t> distance = links_from(graph, source);
    if (const RouterId farthest = farthest_of(distance); distance[farthest] >= shape.routers_at.size()) {
      far_end = farthest;
      shape.routers_at.resize(distance[farthest] + 1);
    }
    for (const std::uint32_t links : distance) ++shape.routers_at[links];
    sum += std::accumulate(distance.begin(), distance.end(), 0.0);
  }
  for (double& routers : shape.routers_at) routers /= static_cast<double>(shape.sources);
  // A search from the far end of the longest path so far often finds a longer one.
  const std::vector<std::uint32_t> back = links_from(graph, far_end);
  shape.diameter = back[farthest_of(back)];
  if (graph.routers() > 1)
    shape.mean_distance = sum / static_cast<double>(shape.sources) / (graph.routers() - 1);
  return shape;
}

}  // namespace litebed::jobs
