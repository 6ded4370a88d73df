#pragma once

#include <optional>

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// Decides when a partition leaves its host, and for which.
///
/// A draining host is left at once. A host that is strained, by others' load or by running late, is left
/// only when that has lasted, a clearly lighter machine has room, and the run has not moved lately.
class MigrationPolicy {
 public:
  static constexpr double kHighLoad = 0.3;
  static constexpr double kClearlyLighter = 0.15;
  static constexpr Time kPatience = std::chrono::seconds(3);
  static constexpr Time kRest = std::chrono::seconds(15);

  /// Call it regularly for every run that goes on. Returns the seat to add, without its id.
  std::optional<PartitionInstance> consider(const ClusterView& view, const JobEntry& job,
                                            const RunRecord& run);
  void forget(const RunRecord& run) { runs_.erase(run.token); }

 private:
  struct History {
    std::map<RandomId, Time> strained_since;
    Time rests_until = -kNever;
  };

  /// By the attempt's token.
  std::map<RandomId, History> runs_;
};

}  // namespace litebed::leader
