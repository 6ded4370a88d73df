#pragma once

#include "runner/partition_run.hpp"
#include "support/jobs.hpp"

namespace litebed::test {

using PartitionRuns = std::vector<std::unique_ptr<runner::PartitionRun>>;

/// Runs each on a thread until the `period`-th chance to pause. Returns whether the run has ended.
bool advance_all(const PartitionRuns& runs, int period);

/// The run pauses at every `period`-th chance. Each time, every partition is saved and loaded into a new one.
/// In each of the first pauses, the next router of `split_off` stays, and the rest of its partition leaves.
Result run_with_moves(const Json& job, const srouter::Placement& placement, srouter::PartitionId partitions,
                      int period, const std::vector<RouterId>& split_off = {}, const Files& files = {});

}  // namespace litebed::test
