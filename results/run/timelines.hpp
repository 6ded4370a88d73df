#pragma once

#include "io/system/files.hpp"
#include "srouter/network/scenario.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// The width of the rows: the job's interval, unless the run was too long for it.
Time timeline_interval(const srouter::Scenario& scenario, const srouter::RunStatistics& statistics);

/// timeline.csv, and link_timeline.csv if the job asks for it. Both have the same rows, up to the run's end.
void write_timelines(const Path& run_folder, const srouter::Scenario& scenario,
                     const srouter::RunStatistics& statistics);

}  // namespace litebed::results
