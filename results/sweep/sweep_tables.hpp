// The CSV tables that cover a whole sweep. The lists that they are written from must not be empty.
#pragma once

#include "results/format/summary.hpp"

namespace litebed::results {

/// runs.csv: a row for each run, and a column for each variable and value.
void write_runs_table(const Path& path, const std::vector<RunEntry>& runs);

/// points.csv: a row for each point and value.
void write_points_table(const Path& path, const std::vector<SweepPoint>& points);

}  // namespace litebed::results
