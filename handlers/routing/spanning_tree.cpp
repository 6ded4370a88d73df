#include "handlers/routing/spanning_tree.hpp"

#include <map>
#include <queue>

#include <litebed/breadth_first_search.hpp>

namespace litebed::handlers {
namespace {

using EdgeWeights = std::map<std::pair<RouterId, RouterId>, double>;

/// For each link, how many shortest paths cross it. On a large network, only a sample of the sources is used.
EdgeWeights paths_across(const Network& network) {
  const std::size_t routers = network.routers();
  std::vector<std::vector<double>> by_port(routers);
  for (RouterId router = 0; router < routers; ++router)
    by_port[router].resize(network.neighbors(router).size());
  for (std::size_t source = 0; source < routers; source += 1 + routers / 2000) {
    std::vector<double> paths(routers);
    std::vector<double> beyond(routers);
    paths[source] = 1;
    BreadthFirstSearch search(network, {static_cast<RouterId>(source)});
    search.run([&](RouterId from, std::size_t /*port*/, RouterId to) {
      paths[to] = std::min(1e300, paths[to] + paths[from]);
    });
    for (auto at = search.order().rbegin(); at != search.order().rend(); ++at) {
      const auto neighbors = network.neighbors(*at);
      for (std::size_t port = 0; port < neighbors.size(); ++port) {
        if (search.hops(neighbors[port]) != search.hops(*at) + 1) continue;
        const double share = paths[*at] / paths[neighbors[port]] * (1 + beyond[neighbors[port]]);
        by_port[*at][port] += share;
        beyond[*at] += share;
      }
    }
  }
  EdgeWeights weights;
  for (RouterId router = 0; router < routers; ++router) {
    for (std::size_t port = 0; port < by_port[router].size(); ++port)
      weights[std::minmax(router, network.neighbors(router)[port])] += by_port[router][port];
  }
  return weights;
}

}  // namespace

SpanningTree::Kind SpanningTree::kind_from(const Params& params) {
  const std::string word =
      params.choice("tree", {"max_weight", "breadth_first", "random"},
                    "how the spanning tree is built: from the links that most shortest paths cross, breadth "
                    "first from a random root, or with random link weights");
  return word == "max_weight" ? Kind::max_weight : word == "random" ? Kind::random : Kind::breadth_first;
}

// Prim's algorithm, heaviest link first. For a breadth-first tree, links weigh less the later they are found.
SpanningTree::SpanningTree(const Network& network, Kind kind)
    : parent(network.routers(), kNoRouter), depth(network.routers()), children(network.routers()) {
  Random random(network.seed(), 0, "spanning tree");
  EdgeWeights weights = kind == Kind::max_weight ? paths_across(network) : EdgeWeights();
  std::priority_queue<std::tuple<double, RouterId, RouterId>> frontier;
  frontier.emplace(0, static_cast<RouterId>(random.below(network.routers())), kNoRouter);
  std::vector<bool> joined(network.routers());
  for (double found = 0; !frontier.empty();) {
    const auto [weight, router, from] = frontier.top();
    frontier.pop();
    if (joined[router]) continue;
    joined[order.emplace_back(router)] = true;
    if (from != kNoRouter) {
      parent[router] = from;
      depth[router] = depth[from] + 1;
      children[from].push_back(router);
    }
    for (const RouterId next : network.neighbors(router)) {
      if (!joined[next])
        frontier.emplace(kind == Kind::max_weight ? weights[std::minmax(router, next)]
                         : kind == Kind::random   ? random.uniform()
                                                  : --found,
                         next, router);
    }
  }
}

}  // namespace litebed::handlers
