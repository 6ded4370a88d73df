#include "leader/attempts.hpp"

#include <fmt/core.h>

namespace litebed::leader {
namespace {

using State = RunRecord::State;

RunRecord concluded(RunRecord run, State state, std::string error = {}) {
  run.state = state;
  run.error = std::move(error);
  run.placement.clear();
  run.notices.clear();
  return run;
}

RunRecord given_up(const RunRecord& run, const std::string& cause) {
  if (run.attempt >= kMaxAttempts) {
    return concluded(
        run, State::failed,
        fmt::format("it lost a worker in each of {} attempts; in the last, {}", run.attempt, cause));
  }
  RunRecord next = concluded(run, State::lost);
  next.remarks.push_back(
      fmt::format("attempt {} was given up and the run started again: {}", run.attempt, cause));
  return next;
}

std::optional<RunRecord> conclude_finished_run(const ClusterView& view, const JobEntry& job,
                                               const RunRecord& run) {
  for (const PartitionInstance& seat : run.seats) {
    const InstanceReport* report = job.report(seat.id);
    if (report == nullptr ||
        (report->state != InstanceReport::State::finished && report->state != InstanceReport::State::moved))
      continue;
    for (const std::string& file : report->files) {
      const auto copies = job.copies.find(file);
      const bool yet_to_hear =
          view.up.contains(seat.host) && (copies == job.copies.end() || !copies->second.contains(seat.host));
      if (view.reachable_copies(job, file).empty() && !yet_to_hear)
        return given_up(run, seat.host + " went down before its results were copied");
      if (!view.is_replicated(job, file)) return std::nullopt;
    }
  }
  RunRecord done = concluded(run, State::done);
  for (std::string& remark : pinned_partitions(job, run)) done.remarks.push_back(std::move(remark));
  return done;
}

}  // namespace

std::optional<RunRecord> next_run_record(const ClusterView& view, const JobEntry& job, const RunRecord& run) {
  const bool cancelled = job.state() == JobState::cancelled;
  if (run.state == State::lost)
    return cancelled ? std::optional(concluded(run, State::cancelled)) : std::nullopt;

  const std::vector<const PartitionInstance*> owners = job.owners(run);
  const auto finished = [&](const PartitionInstance* seat) {
    return seat != nullptr && job.has_ended(seat->id) &&
           job.report(seat->id)->state == InstanceReport::State::finished;
  };
  if (std::all_of(owners.begin(), owners.end(), finished)) return conclude_finished_run(view, job, run);

  // Agents stop their own seats. Waiting for that brings in the logs, and the true cause.
  const bool quiet = std::all_of(run.seats.begin(), run.seats.end(), [&](const PartitionInstance& seat) {
    return job.has_ended(seat.id) || view.gone(seat);
  });
  const InstanceReport* fatal_report = job.fatal_report(run);
  if (fatal_report != nullptr && fatal_report->state == InstanceReport::State::failed) {
    return quiet ? std::optional(concluded(run, State::failed, fatal_report->cause)) : std::nullopt;
  }
  if (cancelled) return quiet ? std::optional(concluded(run, State::cancelled)) : std::nullopt;
  for (const PartitionInstance* owner : owners) {
    if (owner == nullptr) return given_up(run, "two leaders moved its routers at once");
    if (!job.has_ended(owner->id) && view.gone(*owner)) return given_up(run, owner->host + " went down");
  }
  if (fatal_report != nullptr && quiet) return given_up(run, fatal_report->cause);
  return std::nullopt;
}

std::vector<std::string> pinned_partitions(const JobEntry& job, const RunRecord& run) {
  std::vector<std::string> sentences;
  for (const PartitionInstance& seat : run.seats) {
    if (!job.has_ended(seat.id) || job.report(seat.id)->state != InstanceReport::State::declined) continue;
    const PartitionInstance* owner = job.owners(run).at(seat.partition);
    sentences.push_back(fmt::format("the routers on {} were to move to {}, but are pinned: {}",
                                    owner == nullptr ? "one host" : owner->host, seat.host,
                                    job.report(seat.id)->cause));
  }
  return sentences;
}

}  // namespace litebed::leader
