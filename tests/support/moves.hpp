#pragma once

#include "support/jobs.hpp"

namespace litebed::test {

/// The run pauses at every `period`-th chance. Each time, every partition is saved and loaded into a new one.
Result run_with_moves(const Json& job, const srouter::Placement& placement, srouter::PartitionId partitions,
                      int period);

}  // namespace litebed::test
