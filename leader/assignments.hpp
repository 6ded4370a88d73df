#pragma once

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// A seat that the ledger gives to an agent, and that has not ended.
struct Duty {
  const JobEntry* job;
  const RunRecord* run;
  const Seat* seat;
  /// Its job is cancelled or its attempt is doomed: it is to end, and hand in its log.
  bool stop;
};

/// Whatever else the agent has running belongs to an older attempt, and nobody wants its output.
inline std::vector<Duty> duties_of(const Ledger& ledger, const Member& agent) {
  std::vector<Duty> duties;
  for (const std::string& id : ledger.active()) {
    const JobEntry& job = ledger.jobs().at(id);
    for (const std::uint32_t index : job.open) {
      const RunRecord& run = job.runs.at(index);
      if (run.state != RunRecord::State::running) continue;
      for (const Seat& seat : run.seats) {
        if (seat.host != agent.name || seat.incarnation != agent.incarnation || job.has_ended(seat.id))
          continue;
        duties.push_back(
            {&job, &run, &seat, job.state() == JobState::cancelled || job.setback(run) != nullptr});
      }
    }
  }
  return duties;
}

}  // namespace litebed::leader
