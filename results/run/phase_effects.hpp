#pragma once

#include "jobs/spec/experiment.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// A warning if senders with constant intervals have overflowed a queue that they share. The timing of their
/// packets relative to each other then decides whose are dropped, and not their rates.
std::optional<std::string> phase_effect_warning(const jobs::Experiment& experiment,
                                                const srouter::RunStatistics& statistics);

}  // namespace litebed::results
