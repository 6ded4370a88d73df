#pragma once

#include "jobs/spec/experiment.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// A warning if senders at constant intervals have overflowed a queue that they share. Their phase then
/// decides whose packets find room.
std::optional<std::string> phase_effect_warning(const jobs::Experiment& experiment,
                                                const srouter::RunStatistics& statistics);

}  // namespace litebed::results
