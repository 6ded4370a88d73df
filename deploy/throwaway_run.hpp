#pragma once

#include "jobs/job.hpp"
#include "runner/local_runner.hpp"

namespace litebed::deploy {

/// Executes `runs`, which are in rising order, on a ThrowawayCluster, each run spread over all its agents. If
/// interrupted(), it cancels the job and downloads the logs.
void run_on_throwaway_cluster(jobs::Job& job, const std::vector<std::size_t>& runs,
                              runner::ResultsFolder& results, runner::JobControl& control, std::size_t agents,
                              const Notify& notify,
                              const std::function<void(const runner::SweepProgress&)>& on_progress);

}  // namespace litebed::deploy
