#pragma once

#include "results/run/run_files.hpp"
#include "runner/recorder.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::runner {

/// Runs all partitions in this process, each on a thread of its own. If one throws, the others stop and the
/// exception is rethrown.
results::FinishedRun run_on_threads(const jobs::Experiment& experiment, const results::Layout& layout,
                                    Recorder& recorder);

/// Divides a run among at most `threads` threads of this host. Unless the user stated that number, the run
/// gets more than one only if it is forecast to be faster so.
results::Layout plan_threads(const jobs::Experiment& experiment, std::size_t threads, bool threads_stated,
                             const std::string& host);

}  // namespace litebed::runner
