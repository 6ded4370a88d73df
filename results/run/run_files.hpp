// The way from a run's raw statistics to its folder: run.json and the CSV tables.
#pragma once

#include "io/system/files.hpp"
#include "jobs/spec/experiment.hpp"
#include "results/run/layout.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

struct RunResult;

/// Counts the programs that the user has started at the routers of an interactive run.
inline constexpr std::string_view kProgramsCounter = "exec.started_by_user";

/// What a run hands over at its end, before any metric is computed.
struct FinishedRun {
  /// Merged over all partitions.
  srouter::RunStatistics statistics;
  /// These two are wall-clock times.
  Time setup;
  Time running;
  /// The emulated time at which it went on from a checkpoint, or 0.
  Time resumed_at{};
};

/// What belongs in run.json. `layout` is the one that the run ended with.
RunResult compute_run_result(const jobs::Experiment& experiment, const Layout& layout,
                             const FinishedRun& finished);

/// Writes the CSV tables, and returns what belongs in run.json. `layout` is the one that the run started
/// with; its migrations are applied here.
RunResult write_run_tables(const io::PathOf& path_of, const jobs::Experiment& experiment, Layout layout,
                           const FinishedRun& finished);
/// Writes those tables, and then run.json, which marks the run as done.
void write_run_files(const Path& run_folder, const jobs::Experiment& experiment, const Layout& layout,
                     const FinishedRun& finished);

}  // namespace litebed::results
