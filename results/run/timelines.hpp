#pragma once

#include "io/system/files.hpp"
#include "results/run/label_columns.hpp"
#include "srouter/network/scenario.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// The time that each row covers: the job's interval, or else the one that the run chose, doubled until the
/// rows are few enough.
Time timeline_interval(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics);

/// Writes timeline.csv, and link_timeline.csv if the job asks for it. Both have the same intervals, up to the
/// run's end.
void write_timelines(const io::PathOf& path_of, const srouter::Scenario& scenario,
                     const srouter::RunStatistics& statistics, const LabelColumns& labels);

}  // namespace litebed::results
