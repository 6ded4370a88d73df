// From a summary's runs to the points of its sweep.
#pragma once

#include <optional>
#include <vector>

#include "io/text/json.hpp"

namespace litebed::results {

struct Estimate {
  double mean = 0;
  /// Half the width of the 95% interval, by Student's t. One value has none.
  std::optional<double> ci95{};
};

/// There is at least one value.
Estimate estimate_mean(const std::vector<double>& values);

/// What a run has found, by the names of the columns of runs.csv: metrics, apps, counters and figures.
Json values_by_column(const Json& run);

/// For each combination of variables: `vars`, the ids of its `runs` that are done, and `metrics`, which has
/// `mean`, `ci95` and the number of `runs` for each of the findings that is defined.
Json summarize_points(const Json& runs);

/// A row for each point and finding.
void write_points_table(const Path& path, const Json& points);

/// A row for each run, and a column for each variable and number.
void write_runs_table(const Path& path, const Json& runs);

}  // namespace litebed::results
