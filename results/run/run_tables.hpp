#pragma once

#include <vector>

#include "io/system/files.hpp"
#include "results/run/label_columns.hpp"
#include "results/run/layout.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// The popularity rank of each object; the most popular has rank 1, and ties go to the lower id.
std::vector<std::uint32_t> popularity_ranks(const Catalog& catalog);

/// The columns of router_objects.csv.
inline const std::vector<std::string> kRouterObjectColumns{"router", "object", "figure", "value"};

/// Writes all of a run's CSV tables except requests.csv, which the run writes as it goes.
void write_tables(const io::PathOf& path_of, const srouter::Scenario& scenario, const Layout& layout,
                  const srouter::RunStatistics& statistics, const LabelColumns& labels);

}  // namespace litebed::results
