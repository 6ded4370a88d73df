#pragma once

#include <optional>

#include "srouter/network/graph.hpp"

namespace litebed::jobs {

/// Of a connected graph. Distances count links.
struct Shape {
  std::size_t least_degree = 0;
  std::size_t most_degree = 0;
  double mean_degree = 0;
  /// A lower bound unless `sources` are all routers.
  std::size_t diameter = 0;
  /// Over pairs of different routers.
  std::optional<double> mean_distance;
  /// By distance, how many routers one has there on average. The first is itself.
  std::vector<double> routers_at;
  /// How many routers the distances were measured from.
  std::size_t sources = 0;
};

Shape measure_shape(const srouter::Graph& graph);

/// By router, the fewest links from `source`.
std::vector<std::uint32_t> links_from(const srouter::Graph& graph, RouterId source);
/// The middle of a long path. In a tree, no router has a nearer farthest one.
RouterId middle_of(const srouter::Graph& graph);

}  // namespace litebed::jobs
