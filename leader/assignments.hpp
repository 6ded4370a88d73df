#pragma once

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// A partition instance that the ledger assigns to an agent, and that has not ended. It points into the
/// ledger.
struct Assignment {
  const JobEntry* job;
  const RunRecord* run;
  const PartitionInstance* instance;
  /// The job is cancelled or the attempt cannot succeed, so the instance must stop and report its log.
  bool stop;
};

/// Any other instance that the agent runs belongs to a run that is over, and can be discarded.
///
/// A later attempt alone stops no earlier one. It may come from a leader that was cut off itself, so the
/// agent goes by its own view of the attempt's hosts.
inline std::vector<Assignment> assignments_of(const ClusterView& view, const MemberRecord& agent) {
  std::vector<Assignment> assignments;
  view.ledger.for_each_open_attempt([&](const JobEntry& job, const RunRecord& attempt) {
    for (const PartitionInstance& instance : attempt.instances) {
      if (instance.host != agent.name || instance.incarnation != agent.incarnation ||
          job.has_ended(instance.id))
        continue;
      const bool replaced = &attempt != &job.run(attempt.run) && view.lost_owner(job, attempt) != nullptr;
      assignments.push_back(
          {&job, &attempt, &instance,
           replaced || job.state() == JobState::cancelled || job.fatal_report(attempt) != nullptr});
    }
  });
  return assignments;
}

}  // namespace litebed::leader
