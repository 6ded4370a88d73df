#pragma once

#include "jobs/spec/experiment.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// The reasons to check a run's results before trusting them. Each names the job key that avoids the problem,
/// if there is one.
std::vector<std::string> warnings_of(const jobs::Experiment& experiment,
                                     const srouter::RunStatistics& statistics);

}  // namespace litebed::results
