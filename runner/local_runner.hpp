#pragma once

#include "runner/results_folder.hpp"

namespace litebed::runner {

/// Refuses a run that this machine is too small for.
void check_fits_here(const jobs::Experiment& experiment, std::size_t threads = 1);

/// How far the runs are that are under way.
struct SweepProgress {
  /// The sum of the shares that they have done.
  double runs = 0;
  /// About how many all runs have made so far, those that have ended too.
  double requests = 0;
  /// Those that cannot wait for their run's end. Each comes once.
  std::vector<std::string> warnings{};
};

/// Runs these on this machine, and returns early if interrupted(). `watch` is called many times a second.
///
/// Each run is a fork of this process: it shares the inputs that are already loaded, and a plugin that
/// crashes takes nothing else down. Runs under the virtual clock go side by side on `threads` threads in all,
/// or on all cores; a run under the real clock has the machine to itself.
void run_locally(jobs::Job& job, const std::vector<std::size_t>& runs, ResultsFolder& results,
                 std::optional<std::size_t> threads,
                 const std::function<void(const SweepProgress&)>& on_progress);

}  // namespace litebed::runner
