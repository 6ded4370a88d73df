#include "leader/attempts.hpp"

#include <fmt/format.h>

#include "runner/checkpoint.hpp"

namespace litebed::leader {
namespace {

using State = RunRecord::State;
using ReportState = InstanceReport::State;

/// What has become of one attempt.
struct Fate {
  enum class Kind : std::uint8_t {
    running,
    copying,  ///< it has finished, and its files are not yet replicated
    unclear,  ///< records have yet to come that tell its fate
    done,
    failed,   ///< by the job's own fault
    crashed,  ///< a worker or an agent has ended
    silent,   ///< a host has been unreachable for the grace period
    retired,  ///< an agent was asked to stop
    stopped,  ///< by an agent that knows more than this one, as that the job is cancelled
    unstarted,
    unrestored,
  };
  Kind kind;
  std::string cause{};
};
using FateKind = Fate::Kind;

Fate fate_of_finished(const ClusterView& view, const JobEntry& job, const RunRecord& attempt) {
  Fate fate{FateKind::done};
  for (const PartitionInstance& instance : attempt.instances) {
    if (!job.has_ended_as(instance.id, ReportState::finished) &&
        !job.has_ended_as(instance.id, ReportState::moved))
      continue;
    for (const std::string& file : job.report(instance.id)->files) {
      const bool record_pending = !job.copies.contains(file) && !view.host_lost(instance);
      if (view.is_lost(job, file) && !record_pending) {
        return {view.gone.contains(instance.host) ? FateKind::silent : FateKind::crashed,
                instance.host + " lost its results or went down before they were copied"};
      }
      if (!view.is_replicated(job, file)) fate = {FateKind::copying};
    }
  }
  return fate;
}

/// Agents stop their own instances. Waiting for their reports yields the logs and the root cause.
bool awaits_reports(const ClusterView& view, const JobEntry& job, const RunRecord& attempt) {
  return std::any_of(
      attempt.instances.begin(), attempt.instances.end(), [&](const PartitionInstance& instance) {
        return !job.has_ended(instance.id) && view.up.contains(instance.host) && !view.host_lost(instance);
      });
}

Fate fate_of(const ClusterView& view, const JobEntry& job, const RunRecord& attempt) {
  if (attempt.state == State::lost) return {FateKind::unstarted};  // its own remarks say why
  const std::vector<const PartitionInstance*> owners = job.owners(attempt);
  if (std::count(owners.begin(), owners.end(), nullptr) > 0) {
    // The host that reported the move has the record of its target too, which is on its way.
    const auto is_lost = [&](const PartitionInstance& instance) { return view.host_lost(instance); };
    if (std::none_of(attempt.instances.begin(), attempt.instances.end(), is_lost)) return {FateKind::unclear};
    return {FateKind::crashed, "a host went down while its routers moved"};
  }
  const auto has_finished = [&](const PartitionInstance* owner) {
    return job.has_ended_as(owner->id, ReportState::finished);
  };
  if (std::all_of(owners.begin(), owners.end(), has_finished)) return fate_of_finished(view, job, attempt);

  const InstanceReport* fatal = job.fatal_report(attempt);
  if (fatal != nullptr && awaits_reports(view, job, attempt)) return {FateKind::unclear};
  if (fatal != nullptr && fatal->state == ReportState::failed) return {FateKind::failed, fatal->cause};
  if (fatal != nullptr && fatal->state == ReportState::unrestored)
    return {FateKind::unrestored, fatal->cause};
  if (fatal != nullptr && fatal->state == ReportState::unstarted) return {FateKind::unstarted, fatal->cause};
  const PartitionInstance* lost = view.lost_owner(job, attempt);
  if (lost != nullptr && view.has_retired(*lost))
    return {FateKind::retired, "the agent on " + lost->host + " was stopped or upgraded"};
  if (lost != nullptr)
    return {view.agent_has_ended(*lost) || fatal != nullptr ? FateKind::crashed : FateKind::silent,
            lost->host + " went down"};
  if (fatal == nullptr) return {FateKind::running};
  return {fatal->state == ReportState::stopped ? FateKind::stopped : FateKind::crashed, fatal->cause};
}

RunRecord concluded(RunRecord run, State state, std::string error = {}) {
  run.state = state;
  run.error = std::move(error);
  run.placement.clear();
  run.notices.clear();
  return run;
}

RunRecord concluded_as_done(const JobEntry& job, const RunRecord& attempt) {
  RunRecord record = concluded(attempt, State::done);
  record.value = job.report(job.owners(attempt).front()->id)->value;
  for (std::string& remark : pinned_partitions(job, attempt)) record.remarks.push_back(std::move(remark));
  return record;
}

/// The agents of an upgrade come back one by one. A run that starts on the first would stay on too few hosts.
bool awaits_upgraded_hosts(const ClusterView& view, const RunRecord& attempt) {
  const auto instances = attempt.initial_instances();
  const auto may_come_back = [&](const PartitionInstance* instance) {
    return view.has_retired(*instance) && !view.up.contains(instance->host) &&
           !view.gone.contains(instance->host);
  };
  return view.up.size() < instances.size() && std::any_of(instances.begin(), instances.end(), may_come_back);
}

/// For a run none of whose attempts can succeed. `fates` are theirs.
std::variant<std::monostate, RunRecord, Restart> restart_or_fail(const ClusterView& view, const JobEntry& job,
                                                                 std::uint32_t run,
                                                                 const std::vector<Fate>& fates) {
  const std::vector<RunRecord>& attempts = job.runs.at(run);
  Restart restart{latest_checkpoint(view, job, run), attempts.back().remarks, {}};
  if (!restart.checkpoint && job.checkpoint_files.contains(run))
    restart.notices = {
        runner::fresh_start_notice("it is damaged, incomplete, or only on hosts that are down")};
  std::uint32_t losses = 0;
  std::uint32_t losses_without_progress = 0;
  std::string last_cause;
  for (std::size_t index = 0; index < attempts.size(); ++index) {
    const auto& [kind, cause] = fates[index];
    if (kind == FateKind::failed) return concluded(attempts[index], State::failed, cause);
    if (kind == FateKind::unrestored && !restart.checkpoint)
      restart.notices = {runner::fresh_start_notice(cause)};
    if (kind != FateKind::crashed && kind != FateKind::silent) continue;
    ++losses;
    last_cause = cause;
    const auto& resumed = attempts[index].resumes;
    const bool made_progress =
        restart.checkpoint && (!resumed || resumed->checkpoint < restart.checkpoint->resumption.checkpoint);
    // The silence may be this side's fault, which must not fail a run that is sound on the other.
    if (!made_progress && !(kind == FateKind::silent && view.in_minority)) ++losses_without_progress;
  }
  if (losses_without_progress >= kMaxAttempts) {
    return concluded(attempts.back(), State::failed,
                     fmt::format("it lost a worker in each of {} attempts; in the last, {}",
                                 losses_without_progress, last_cause));
  }
  if (awaits_upgraded_hosts(view, attempts.back())) return {};
  const auto& [kind, cause] = fates.back();
  const char* sequel = restart.checkpoint ? "went on from a checkpoint" : "started again";
  if (kind == FateKind::retired)
    restart.remarks.push_back(fmt::format("the run {}, since {}", sequel, cause));
  if (kind == FateKind::crashed || kind == FateKind::silent)
    restart.remarks.push_back(
        fmt::format("attempt {} was given up and the run {}: {}", losses, sequel, cause));
  return restart;
}

}  // namespace

std::variant<std::monostate, RunRecord, Restart> decide_on_run(const ClusterView& view, const JobEntry& job,
                                                               std::uint32_t run) {
  const bool cancelled = job.state() == JobState::cancelled;
  std::vector<Fate> fates;
  bool goes_on = false;
  for (const RunRecord& attempt : job.runs.at(run)) {
    const Fate::Kind kind = fates.emplace_back(fate_of(view, job, attempt)).kind;
    if (kind == FateKind::done) return concluded_as_done(job, attempt);
    goes_on = goes_on || kind == FateKind::copying || kind == FateKind::unclear ||
              (kind == FateKind::running && (!cancelled || awaits_reports(view, job, attempt)));
  }
  if (goes_on) return {};
  if (cancelled && fates.back().kind != FateKind::failed) return concluded(job.run(run), State::cancelled);
  return restart_or_fail(view, job, run, fates);
}

bool is_under_way(const ClusterView& view, const JobEntry& job, const RunRecord& attempt) {
  return fate_of(view, job, attempt).kind == FateKind::running;
}

std::vector<std::string> pinned_partitions(const JobEntry& job, const RunRecord& run) {
  std::vector<std::string> sentences;
  const std::vector<const PartitionInstance*> owners = job.owners(run);
  for (const PartitionInstance& instance : run.instances) {
    if (const PartitionSplit* split = job.split_of(instance.id)) {
      sentences.push_back(
          fmt::format("{} of the routers on {} stayed when the others moved, being pinned: {}",
                      split->staying.size(), instance.host, split->reason));
    }
    if (!job.has_ended_as(instance.id, ReportState::declined)) continue;
    const PartitionInstance* owner =
        instance.partition < owners.size() ? owners[instance.partition] : nullptr;
    sentences.push_back(fmt::format("the routers on {} were to move to {}, but are pinned: {}",
                                    owner == nullptr ? "one host" : owner->host, instance.host,
                                    job.report(instance.id)->cause));
  }
  return sentences;
}

}  // namespace litebed::leader
