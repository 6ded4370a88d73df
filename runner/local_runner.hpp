// Schedules the runs of a sweep on this machine.
#pragma once

#include "runner/results_folder.hpp"

namespace litebed::runner {

class JobControl;

/// Throws an InputError if the run needs more memory or cores than this machine has.
void check_fits_here(const jobs::Experiment& experiment, std::size_t threads = 1);

/// An estimate of how far the runs have come.
struct SweepProgress {
  /// The completed fraction of each run that is under way, summed.
  double runs = 0;
  /// The requests made so far, including those of the runs that have ended.
  double requests = 0;
  /// Warnings of runs that are still under way. Each is reported once, with its run's id.
  std::vector<std::pair<std::string, std::string>> warnings{};
};

/// Executes `runs` on this machine, and returns early if the user interrupts or stops them. `on_progress` is
/// called many times a second.
///
/// Each run is a fork of this process, so it shares the inputs that are already loaded, and a plugin that
/// crashes ends only its own run. Runs under the virtual clock execute side by side, on `threads` threads in
/// all, or on all cores. A run under the real clock has the machine to itself.
void run_locally(jobs::Job& job, const std::vector<std::size_t>& runs, ResultsFolder& results,
                 JobControl& control, std::optional<std::size_t> threads,
                 const std::function<void(const SweepProgress&)>& on_progress);

}  // namespace litebed::runner
