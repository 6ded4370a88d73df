#include "runner/live/network_map.hpp"

#include <numeric>

#include "io/text/strings.hpp"

namespace litebed::runner {
namespace {

constexpr std::size_t kMostMappedRouters = 1000;
constexpr std::size_t kMostMappedEdges = 8000;
constexpr std::size_t kRoutersOfPart = 300;

RouterId best_connected(const srouter::Graph& graph) {
  RouterId best = 0;
  for (RouterId router = 1; router < graph.routers(); ++router) {
    if (graph.degree(router) > graph.degree(best)) best = router;
  }
  return best;
}

/// Breadth first, until there are enough routers or edges.
void add_surroundings(const srouter::Graph& graph, RouterId center, NetworkMap& map) {
  std::map<RouterId, RouterId> places{{center, 0}};
  map.routers = {center};
  for (std::size_t next = 0; next < map.routers.size(); ++next) {
    for (const RouterId router : graph.neighbors(map.routers[next])) {
      if (map.routers.size() == kRoutersOfPart || map.edges.size() >= kMostMappedEdges) return;
      const auto place = static_cast<RouterId>(map.routers.size());
      if (!places.emplace(router, place).second) continue;
      map.routers.push_back(router);
      for (const srouter::LinkId link : graph.links_from(router)) {
        if (!places.contains(graph.to(link))) continue;
        map.edges.push_back({places[graph.to(link)], place});
        map.links.insert(map.links.end(), {srouter::reverse(link), link});
      }
    }
  }
}

}  // namespace

NetworkMap map_of(const jobs::Topology& topology, const std::string& center) {
  const srouter::Graph& graph = *topology.graph;
  NetworkMap map;
  if (graph.routers() <= kMostMappedRouters && graph.links() / 2 <= kMostMappedEdges) {
    map.routers.resize(graph.routers());
    std::iota(map.routers.begin(), map.routers.end(), 0);
    map.links.resize(graph.links());
    std::iota(map.links.begin(), map.links.end(), 0);
    for (srouter::LinkId link = 0; link < graph.links(); link += 2)
      map.edges.push_back({graph.from(link), graph.to(link)});
  } else {
    const RouterId middle = center.empty() ? best_connected(graph) : topology.find(center);
    if (middle == kNoRouter) throw InputError("there is no router " + io::in_quotes(center));
    map.center = graph.vid(middle);
    add_surroundings(graph, middle, map);
  }
  for (const RouterId router : map.routers) {
    map.vids.push_back(graph.vid(router));
    map.labels.push_back(topology.label_of.empty() ? "" : topology.label_of[router]);
  }
  return map;
}

}  // namespace litebed::runner
