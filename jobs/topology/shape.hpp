#pragma once

#include <optional>

#include "srouter/network/graph.hpp"

namespace litebed::jobs {

/// The degree and distance statistics of a connected graph. Distances are in hops. On a large graph, they are
/// measured from a fixed random sample of routers.
struct Shape {
  std::size_t least_degree = 0;
  std::size_t most_degree = 0;
  double mean_degree = 0;
  /// A lower bound if the distances were measured from a sample.
  std::size_t diameter = 0;
  /// Over pairs of different routers.
  std::optional<double> mean_distance;
  /// Element d is the mean number of routers that are d hops from a router. Element 0 is the router itself.
  std::vector<double> routers_at;
  /// How many routers the distances were measured from.
  std::size_t sources = 0;
};

Shape measure_shape(const srouter::Graph& graph);

/// By router, the fewest links from `source`.
std::vector<std::uint32_t> links_from(const srouter::Graph& graph, RouterId source);
/// An approximate center of the graph: the middle of a long shortest path. In a tree it is an exact center.
RouterId middle_of(const srouter::Graph& graph);

}  // namespace litebed::jobs
