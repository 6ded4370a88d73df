// Groups the runs of a sweep into points, and estimates each value's mean over a point's repeats.
#pragma once

#include "results/format/summary.hpp"

namespace litebed::results {

/// What the column of a value starts with, unless the value is a metric.
inline constexpr std::string_view kAppsPrefix = "apps.";
inline constexpr std::string_view kGroupsPrefix = "groups.";
inline constexpr std::string_view kCountersPrefix = "counters.";
inline constexpr std::string_view kFiguresPrefix = "figures.";
inline constexpr std::string_view kMeasuredCountersPrefix = "measured_counters.";

/// A run's metrics, counters and figures in one list, by their columns in runs.csv. Users pick values by
/// these names, such as `hit_ratio` or `apps.ping.sent`.
Values values_by_column(const RunResult& result);

/// Whether the column has a figure that an application or a handler reported.
inline bool is_figure_column(std::string_view column) {
  return column.starts_with(kAppsPrefix) || column.starts_with(kFiguresPrefix);
}

/// Whether the column has the metric that stands for a group of clients in overviews.
inline bool is_main_group_column(std::string_view column) {
  return column.starts_with(kGroupsPrefix) && column.ends_with(".hit_ratio");
}

/// A run's value in one of those columns. A counter that it has not raised is 0.
std::optional<double> value_in(const RunResult& result, const std::string& column);

/// `values` must not be empty.
Estimate estimate_mean(const std::vector<double>& values);

/// Over those of the repeats that are done.
SweepPoint summarize_repeats(const Variables& variables, const std::vector<const RunEntry*>& repeats);

/// `runs` are in sweep order. A point none of whose runs is done has no metrics.
std::vector<SweepPoint> summarize_points(const std::vector<RunEntry>& runs);

}  // namespace litebed::results
