#pragma once

#include "leader/ledger/records.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::agent {

/// Which instance owns each partition of a run, as one instance sees it. It changes only while the run is
/// paused for a migration.
struct Membership {
  leader::InstanceId self;
  /// The partition that `self` owns, or is to take over.
  srouter::PartitionId partition;
  /// By partition.
  std::vector<leader::InstanceId> owners;
  /// How many pauses the run has completed, in this attempt and before its checkpoint.
  std::uint32_t epoch = 0;
};

}  // namespace litebed::agent
