#pragma once

#include <complex>
#include <vector>

#include "srouter/network/graph.hpp"

namespace litebed::results::report {

/// Places for the routers of a small connected graph, within the unit square, at distances like those in
/// links. The graph alone decides them.
std::vector<std::complex<double>> position_routers(const srouter::Graph& graph);

}  // namespace litebed::results::report
