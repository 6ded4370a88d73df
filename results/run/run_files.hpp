// The way from a run's raw statistics to its folder: run.json and the CSV tables.
#pragma once

#include "io/system/files.hpp"
#include "jobs/spec/experiment.hpp"
#include "results/run/layout.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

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

/// Writes the CSV tables, and then run.json, which marks the run as done. `layout` is the one that the run
/// started with; its migrations are applied here.
void write_run_files(const Path& run_folder, const jobs::Experiment& experiment, Layout layout,
                     const FinishedRun& finished);

}  // namespace litebed::results
