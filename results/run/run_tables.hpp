#pragma once

#include <vector>

#include "io/system/files.hpp"
#include "results/run/layout.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// By object, its place in the order of falling popularity, from 1.
std::vector<std::uint32_t> popularity_ranks(const Catalog& catalog);

/// The columns of router_objects.csv.
inline const std::vector<std::string> kRouterObjectColumns{"router", "object", "figure", "value"};

/// All of a run's CSV files but requests.csv.
void write_tables(const Path& run_folder, const srouter::Scenario& scenario, const Layout& layout,
                  const srouter::RunStatistics& statistics);

}  // namespace litebed::results
