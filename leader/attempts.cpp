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
  for (const PartitionInstance& instance : run.instances) {
    const InstanceReport* report = job.report(instance.id);
    if (report == nullptr ||
        (report->state != InstanceReport::State::finished && report->state != InstanceReport::State::moved))
      continue;
    for (const std::string& file : report->files) {
      const auto copies = job.copies.find(file);
      const bool record_pending = view.up.contains(instance.host) &&
                                  (copies == job.copies.end() || !copies->second.contains(instance.host));
      if (view.reachable_copies(job, file).empty() && !record_pending)
        return given_up(run, instance.host + " went down before its results were copied");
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
  const auto finished = [&](const PartitionInstance* instance) {
    return instance != nullptr && job.has_ended(instance->id) &&
           job.report(instance->id)->state == InstanceReport::State::finished;
  };
  if (std::all_of(owners.begin(), owners.end(), finished)) return conclude_finished_run(view, job, run);

  // Agents stop their own instances. Waiting for their reports yields the logs and the root cause.
  const bool all_ended =
      std::all_of(run.instances.begin(), run.instances.end(), [&](const PartitionInstance& instance) {
        return job.has_ended(instance.id) || view.host_lost(instance);
      });
  const InstanceReport* fatal_report = job.fatal_report(run);
  if (fatal_report != nullptr && fatal_report->state == InstanceReport::State::failed) {
    return all_ended ? std::optional(concluded(run, State::failed, fatal_report->cause)) : std::nullopt;
  }
  if (cancelled) return all_ended ? std::optional(concluded(run, State::cancelled)) : std::nullopt;
  for (const PartitionInstance* owner : owners) {
    if (owner == nullptr) return given_up(run, "two leaders moved its routers at once");
    if (!job.has_ended(owner->id) && view.host_lost(*owner)) return given_up(run, owner->host + " went down");
  }
  if (fatal_report != nullptr && all_ended) return given_up(run, fatal_report->cause);
  return std::nullopt;
}

std::vector<std::string> pinned_partitions(const JobEntry& job, const RunRecord& run) {
  std::vector<std::string> sentences;
  for (const PartitionInstance& instance : run.instances) {
    if (!job.has_ended(instance.id) || job.report(instance.id)->state != InstanceReport::State::declined)
      continue;
    const PartitionInstance* owner = job.owners(run).at(instance.partition);
    sentences.push_back(fmt::format("the routers on {} were to move to {}, but are pinned: {}",
                                    owner == nullptr ? "one host" : owner->host, instance.host,
                                    job.report(instance.id)->cause));
  }
  return sentences;
}

}  // namespace litebed::leader
