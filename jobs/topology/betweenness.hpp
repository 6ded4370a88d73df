// Betweenness centrality, by the algorithm of U. Brandes, "A Faster Algorithm for Betweenness Centrality".
#pragma once

#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// If a search from every router would take more than `effort` steps, the values are estimated from a fixed
/// random sample of sources.
Betweenness compute_betweenness(const srouter::Graph& graph, std::size_t effort = 100'000'000);

}  // namespace litebed::jobs
