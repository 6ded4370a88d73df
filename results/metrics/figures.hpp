#pragma once

#include "results/format/value.hpp"
#include "srouter/network/scenario.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// Combines the figures that parts reported at their routers: counts are summed, measurements averaged, and
/// of peaks the highest is kept. The result has a list for each application, and a last one for the handlers.
std::vector<Values> combine_figures(const srouter::Scenario& scenario,
                                    const srouter::RunStatistics& statistics);

}  // namespace litebed::results
