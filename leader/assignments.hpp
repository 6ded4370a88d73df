#pragma once

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// A seat that the ledger gives to an agent, and that has not ended.
struct Assignment {
  const JobEntry* job;
  const RunRecord* run;
  const PartitionInstance* seat;
  /// Its job is cancelled or its attempt is doomed: it is to end, and hand in its log.
  bool stop;
};

/// Whatever else the agent has running belongs to an older attempt, and nobody wants its output.
inline std::vector<Assignment> assignments_of(const Ledger& ledger, const MemberRecord& agent) {
  std::vector<Assignment> assignments;
  for (const std::string& id : ledger.active()) {
    const JobEntry& job = ledger.jobs().at(id);
    for (const std::uint32_t index : job.open) {
      const RunRecord& run = job.runs.at(index);
      if (run.state != RunRecord::State::running) continue;
      for (const PartitionInstance& seat : run.seats) {
        if (seat.host != agent.name || seat.incarnation != agent.incarnation || job.has_ended(seat.id))
          continue;
        assignments.push_back(
            {&job, &run, &seat, job.state() == JobState::cancelled || job.fatal_report(run) != nullptr});
      }
    }
  }
  return assignments;
}

}  // namespace litebed::leader
