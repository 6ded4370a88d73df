// Balanced graph partitioning, by METIS.
#pragma once

#include <cstdint>
#include <vector>

namespace litebed::solver {

/// An undirected graph with weighted vertices and edges, in compressed sparse row form. Each edge is listed
/// in the rows of both its ends.
struct WeightedGraph {
  using Index = std::int32_t;

  /// Vertex v's edges are those from first[v] up to first[v + 1].
  std::vector<Index> first{0};
  std::vector<Index> neighbors;
  std::vector<Index> edge_weights;
  /// By vertex.
  std::vector<Index> weights;
};

/// Returns each vertex's part. Part i gets about shares[i] of the weight, and the edges between parts weigh
/// little. The shares add up to 1, and are fewer than the vertices. No part is empty, and the result is
/// deterministic.
std::vector<std::uint32_t> partition_graph(const WeightedGraph& graph, const std::vector<double>& shares);

}  // namespace litebed::solver
