#include "srouter/clock/partition_graph.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace litebed::srouter {
namespace {

using Adjacency = std::vector<std::set<PartitionId>>;

/// A breadth-first tree from the partition with the most neighbors. A component that it does not reach is
/// joined to that root.
Adjacency spanning_tree(const Adjacency& graph) {
  const auto root = static_cast<PartitionId>(
      std::max_element(graph.begin(), graph.end(), [](auto& a, auto& b) { return a.size() < b.size(); }) -
      graph.begin());
  Adjacency tree(graph.size());
  std::vector<PartitionId> reached{root};
  const auto join = [&](PartitionId parent, PartitionId child) {
    if (child == root || !tree[child].empty()) return;
    tree[parent].insert(child);
    tree[child].insert(parent);
    reached.push_back(child);
  };
  PartitionId unreached = 0;
  for (std::size_t next = 0; next < graph.size(); ++next) {
    while (next == reached.size()) join(root, unreached++);
    for (const PartitionId neighbor : graph[reached[next]]) join(reached[next], neighbor);
  }
  return tree;
}

/// The distance to the farthest partition, and that partition, leaving out the branch toward `parent`.
std::pair<std::size_t, PartitionId> farthest_from(const Adjacency& tree, PartitionId start,
                                                  std::optional<PartitionId> parent = {}) {
  std::pair<std::size_t, PartitionId> farthest{0, start};
  for (const PartitionId child : tree[start]) {
    if (child == parent) continue;
    const auto [distance, end] = farthest_from(tree, child, start);
    farthest = std::max(farthest, {distance + 1, end});
  }
  return farthest;
}

}  // namespace

PartitionNeighborhood neighborhood_of(PartitionId self, PartitionId partitions, const Scenario& scenario,
                                      const Placement& placement) {
  if (partitions == 1) return {};
  const Graph& graph = *scenario.graph;
  const std::vector<Time> delays = scenario.least_delays();
  Adjacency adjacency(partitions);
  std::map<PartitionId, PartitionNeighbor> neighbors;
  for (LinkId link = 0; link < graph.links(); ++link) {
    const PartitionId from = placement[graph.from(link)];
    const PartitionId to = placement[graph.to(link)];
    if (from == to) continue;
    if (delays[link] == Time::zero())
      throw std::logic_error("the virtual clock cannot cut a link that has no delay");
    adjacency[from].insert(to);
    if (from == self) neighbors[to].delay_to = std::min(neighbors[to].delay_to, delays[link]);
    if (to == self) neighbors[from].delay_from = std::min(neighbors[from].delay_from, delays[link]);
  }
  const Adjacency tree = spanning_tree(adjacency);
  for (const PartitionId id : tree[self]) neighbors[id].in_tree = true;

  PartitionNeighborhood neighborhood{{}, farthest_from(tree, farthest_from(tree, 0).second).first};
  for (auto& [id, neighbor] : neighbors) {
    neighbor.id = id;
    neighborhood.neighbors.push_back(neighbor);
  }
  return neighborhood;
}

}  // namespace litebed::srouter
