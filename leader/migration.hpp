#pragma once

#include <optional>

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// Decides when a partition leaves its host, and for which.
///
/// A draining host is left at once. A host is overloaded if other programs' load reaches kHighLoad or the
/// instance runs late. It is left when that has lasted kOverloadTime, another machine has room and a load
/// lower by kLoadMargin, and the run has not moved within kCooldown. A run has one move under way at a time.
class MigrationPolicy {
 public:
  static constexpr double kHighLoad = 0.3;
  static constexpr double kLoadMargin = 0.15;
  static constexpr Time kOverloadTime = std::chrono::seconds(3);
  static constexpr Time kCooldown = std::chrono::seconds(15);

  /// Call it regularly for every running run. Returns the instance to add, without its id.
  std::optional<PartitionInstance> propose_move(const ClusterView& view, const JobEntry& job,
                                                const RunRecord& run);
  void forget(const RunRecord& run) { runs_.erase(run.attempt_id); }

 private:
  struct MigrationHistory {
    std::map<InstanceId, Time> overloaded_since;
    Time cooldown_until = -kNever;
  };

  /// By attempt id.
  std::map<RandomId, MigrationHistory> runs_;
};

}  // namespace litebed::leader
