#pragma once

#include <complex>
#include <vector>

#include "srouter/network/graph.hpp"

namespace litebed::results::report {

/// Positions in the unit square for drawing a small connected graph. The distance between two routers is
/// roughly proportional to the hops between them. The same graph always gives the same positions.
std::vector<std::complex<double>> position_routers(const srouter::Graph& graph);

}  // namespace litebed::results::report
