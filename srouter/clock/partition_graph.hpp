#pragma once

#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// A partition with which another one exchanges a message in each window of the virtual clock.
struct PartitionNeighbor {
  PartitionId id = 0;
  /// The lookahead in each direction: the least delay of a link that leads that way. It is kNever for a
  /// neighbor that no link leads to, which only keeps the spanning tree connected.
  Time delay_to = kNever;
  Time delay_from = kNever;
  /// Whether the spanning tree has the edge between the two.
  bool in_tree = false;
};

/// One partition's place in the graph of all partitions, whose edges are the links that the placement cuts.
/// Every partition computes the same graph and the same spanning tree, so they need not agree on them.
struct PartitionNeighborhood {
  std::vector<PartitionNeighbor> neighbors;
  /// The longest path in the spanning tree, in edges.
  std::size_t tree_diameter = 0;
};

PartitionNeighborhood neighborhood_of(PartitionId self, PartitionId partitions, const Scenario& scenario,
                                      const Placement& placement);

}  // namespace litebed::srouter
