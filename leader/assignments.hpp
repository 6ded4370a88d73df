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

/// Any other instance that the agent runs belongs to an older attempt, and can be discarded.
inline std::vector<Assignment> assignments_of(const Ledger& ledger, const MemberRecord& agent) {
  std::vector<Assignment> assignments;
  ledger.for_each_open_instance(
      [&](const JobEntry& job, const RunRecord& run, const PartitionInstance& instance) {
        if (instance.host != agent.name || instance.incarnation != agent.incarnation) return;
        assignments.push_back(
            {&job, &run, &instance, job.state() == JobState::cancelled || job.fatal_report(run) != nullptr});
      });
  return assignments;
}

}  // namespace litebed::leader
