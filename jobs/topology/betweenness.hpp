#pragma once

#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// By U. Brandes, "A Faster Algorithm for Betweenness Centrality". Where all sources would take more than
/// `effort` link visits, a fixed random sample of them stands for all.
Betweenness compute_betweenness(const srouter::Graph& graph, std::size_t effort = 100'000'000);

}  // namespace litebed::jobs
