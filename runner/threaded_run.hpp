#pragma once

#include "results/run/run_files.hpp"
#include "runner/recorder.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::runner {

/// Runs all partitions here, each on a thread of its own.
results::FinishedRun run_on_threads(const jobs::Experiment& experiment, const results::Layout& layout,
                                    Recorder& recorder);

/// How to run on this host with at most `threads`. Without `insist`, it takes more than one only where that
/// pays.
results::Layout plan_threads(const jobs::Experiment& experiment, std::size_t threads, bool threads_stated,
                             const std::string& host);

}  // namespace litebed::runner
