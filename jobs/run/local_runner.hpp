#pragma once

#include "jobs/results/results_folder.hpp"

namespace litebed::jobs {

/// Refuses a run that this machine is too small for.
void check_fits_here(const Experiment& experiment);

/// Runs what is not done yet on this machine, and returns early if interrupted().
///
/// Each run is a fork of this process: it shares the inputs that are already loaded, and a plugin that
/// crashes takes nothing else down. Runs under the virtual clock go side by side on `threads` threads in all,
/// or on all cores; a run under the real clock has the machine to itself.
void run_locally(Job& job, ResultsFolder& results, std::optional<std::size_t> threads);

}  // namespace litebed::jobs
