#include "agent/daemon/worker_supervisor.hpp"

#include <utility>

#include <fmt/format.h>

#include "agent/protocol/overloaded.hpp"
#include "io/log/log.hpp"
#include "leader/attempts.hpp"

namespace litebed::agent {
namespace {

using leader::InstanceId;
using InstanceState = leader::InstanceReport::State;

/// An idle worker keeps its job's inputs loaded for this long, in case another run comes.
constexpr Time kIdleTimeout = std::chrono::seconds(5);

/// The job's archive comes first.
std::vector<std::string> files_needed_by(const leader::RunRecord& run,
                                         const leader::PartitionInstance& instance) {
  std::vector<std::string> files;
  if (run.resumes && instance.prior_owners.empty()) files = run.resumes->files.at(instance.partition);
  files.insert(files.begin(), leader::kArchiveFile);
  return files;
}

/// The splits that came before the instance. Nothing if the ledger does not have them all yet.
std::optional<std::vector<EarlierSplit>> splits_before(const leader::Assignment& assignment) {
  std::vector<EarlierSplit> splits;
  const leader::PartitionInstance& self = *assignment.instance;
  if (self.prior_owners.empty()) return splits;
  for (const leader::PartitionInstance* target = assignment.run->instances.data(); target != &self;
       ++target) {
    if (target->prior_owners.empty()) continue;
    const leader::PartitionSplit* split = assignment.job->split_of(target->prior_owners[target->partition]);
    if (split != nullptr && split->successor == target->id)
      splits.push_back({target->partition, split->staying});
  }
  if (assignment.run->initial_instances().size() + splits.size() != self.prior_owners.size())
    return std::nullopt;
  return splits;
}

PeerList peers_of(const leader::Assignment& assignment, const leader::ClusterView& view) {
  PeerList peers;
  const leader::JobEntry& job = *assignment.job;
  for (const leader::PartitionInstance& instance : assignment.run->instances) {
    const leader::InstanceReport* report = job.report(instance.id);
    const auto member = view.ledger.members().find(instance.host);
    const bool known = report != nullptr && member != view.ledger.members().end();
    const std::vector<std::string> files = files_needed_by(*assignment.run, instance);
    const auto is_there = [&](const std::string& file) { return job.is_held_by(file, instance.host); };
    peers.push_back({instance.id, instance.host, known ? member->second.address : "",
                     known ? report->port : std::uint16_t{0}, job.has_ended(instance.id),
                     report == nullptr && !std::all_of(files.begin(), files.end(), is_there)});
  }
  return peers;
}

std::size_t instances_on(const std::string& machine, const leader::ClusterView& view) {
  std::size_t count = 0;
  for (const auto& [host, instances] : view.running_instances())
    count += view.ledger.members().at(host).machine == machine ? instances.size() : 0;
  return count;
}

}  // namespace

void WorkerSupervisor::reconcile(Time now) {
  now_ = now;
  stop_idle_workers(now);
  missing_files_.clear();
  const leader::ClusterView view = node_.view();
  std::set<InstanceId> assigned;
  for (const leader::Assignment& assignment : assignments_of(view, node_.self())) {
    assigned.insert(assignment.instance->id);
    carry_out(assignment, view);
  }
  for (auto& [job, worker] : workers_) {
    std::erase_if(worker.instances, [&, &id = job](const auto& instance) {
      if (!assigned.contains(instance.first)) launcher_.send(id, DiscardInstance{instance.first});
      return !assigned.contains(instance.first);
    });
  }
  std::erase_if(waiting_plans_,
                [&](const leader::PlanRequest& request) { return dispatch_plan(request, view); });
  for (auto& [job, worker] : workers_) {
    if (worker.busy()) worker.last_busy_at = now;
  }
}

void WorkerSupervisor::ask(const AskInstance& question, OnAnswer on_answer) {
  const auto worker = workers_.find(question.job);
  if (worker == workers_.end() || !worker->second.instances.contains(question.instance)) return on_answer({});
  worker->second.questions.emplace(++tickets_, std::move(on_answer));
  launcher_.send(question.job, LiveQuestion{question.instance, tickets_, question.line});
}

void WorkerSupervisor::stop_idle_workers(Time now) {
  std::erase_if(workers_, [&](const auto& entry) {
    const auto& [job, worker] = entry;
    if (node_.ledger().active().contains(job) && (worker.busy() || now - worker.last_busy_at < kIdleTimeout))
      return false;
    launcher_.stop(job);
    return true;
  });
}

WorkerSupervisor::RunningWorker& WorkerSupervisor::worker_for(const std::string& job) {
  const auto [worker, is_new] = workers_.try_emplace(job);
  if (!is_new) return worker->second;
  const auto on_start_failed = [this, job](const std::string& reason) {
    workers_.at(job).fault = reason;
    on_worker_lost(job, "did not start");
  };
  launcher_.start(job, {std::bind_front(&WorkerSupervisor::on_event, this, job), on_start_failed,
                        std::bind_front(&WorkerSupervisor::on_worker_lost, this, job)});
  launcher_.send(job, CheckArchive{node_.ledger().find(job)->digest_of(leader::kArchiveFile)});
  return worker->second;
}

void WorkerSupervisor::carry_out(const leader::Assignment& assignment, const leader::ClusterView& view) {
  const std::string& job = assignment.run->job;
  const InstanceId id = assignment.instance->id;
  if (const auto worker = workers_.find(job);
      worker != workers_.end() && worker->second.instances.contains(id)) {
    RunningInstance& instance = worker->second.instances.at(id);
    if (assignment.stop && !std::exchange(instance.stopping, true)) launcher_.send(job, StopInstance{id});
    if (assignment.job->record.stopped && !std::exchange(instance.finishing, true))
      launcher_.send(job, FinishInstance{id});
    if (PeerList peers = peers_of(assignment, view); peers != instance.peers) {
      instance.peers = std::move(peers);
      launcher_.send(job, UpdatePeers{id, instance.peers});
    }
    return;
  }
  if (assignment.stop)
    return report_end(job, id, {assignment.run->run, {}},
                      {InstanceState::stopped, "it was stopped on " + node_.self().name});
  auto splits = splits_before(assignment);
  if (!fetch_files(assignment, view) || !splits) return;
  const StartInstance request{id, *assignment.run, peers_of(assignment, view), std::move(*splits),
                              instances_on(node_.self().machine, view) > cores_};
  worker_for(job).instances.emplace(id, RunningInstance{assignment.run->run, request.peers});
  launcher_.send(job, request);
}

bool WorkerSupervisor::fetch_files(const leader::Assignment& assignment, const leader::ClusterView& view) {
  const std::string& job = assignment.run->job;
  const auto give_up = [&](const std::string& cause) {
    report_end(job, assignment.instance->id, {assignment.run->run, {}}, {InstanceState::unstarted, cause});
    return false;
  };
  bool has_all = true;
  for (const std::string& file : files_needed_by(*assignment.run, *assignment.instance)) {
    if (replicator_.holds(job, file)) continue;
    if (!replicator_.disk_error().empty()) return give_up(replicator_.disk_error());
    // A checkpoint may have been deleted for a later one, which the leader will choose next.
    if (assignment.job->copies.contains(file) && view.is_lost(*assignment.job, file))
      return give_up("no host has " + file);
    missing_files_.emplace(job, file);
    has_all = false;
  }
  return has_all;
}

bool WorkerSupervisor::dispatch_plan(const leader::PlanRequest& request, const leader::ClusterView& view) {
  const std::string& job = request.job;
  if (!node_.is_planning(job) || view.ledger.find(job) == nullptr) return true;
  if (deaths_while_planning_[job] >= leader::kMaxAttempts) {
    node_.accept_plans(
        job, {{request.runs.front(), leader::Plan::Verdict::refused,
               "the worker that was to map it kept dying; see the agent's log on " + node_.self().name}});
  } else if (replicator_.holds(job, leader::kArchiveFile)) {
    ++worker_for(job).unanswered_plans;
    launcher_.send(job, request);
  } else if (!replicator_.disk_error().empty()) {
    postpone_plan(job, replicator_.disk_error());
  } else if (view.reachable_copies(*view.ledger.find(job), leader::kArchiveFile).empty()) {
    node_.accept_plans(job, {});
  } else {
    missing_files_.emplace(job, leader::kArchiveFile);
    return false;
  }
  return true;
}

void WorkerSupervisor::postpone_plan(const std::string& job, const std::string& obstacle) {
  node_.accept_plans(job,
                     {{.verdict = leader::Plan::Verdict::postponed,
                       .reason = fmt::format("waits for the leader, {}: {}", node_.self().name, obstacle)}});
}

void WorkerSupervisor::on_event(const std::string& job, const WorkerEvent& event) {
  RunningWorker& worker = workers_.at(job);
  auto& instances = worker.instances;
  const Overloaded handle{
      [&](const WorkerReady& /*ready*/) { worker.ready = true; },
      [&](const HostFault& fault) {
        worker.fault = fault.cause;
        worker.ready = false;
      },
      [&](const ArchiveDamaged& /*damaged*/) {
        worker.archive_damaged = true;
        replicator_.report_damaged(job, leader::kArchiveFile);
      },
      [&](const PlansReady& ready) {
        // Only the latest request counts. Earlier ones are from an earlier term as leader.
        if (--worker.unanswered_plans == 0) node_.accept_plans(job, ready.plans);
      },
      [&](const LiveAnswer& answer) { worker.questions.extract(answer.ticket).mapped()({answer.line}); },
      [&](const InstanceStarted& started) { instances.at(started.instance).pid = started.pid; },
      [&](const InstanceProgress& progress) { instances.at(progress.instance).progress = progress; },
      [&](const InstanceListening& listening) {
        fault_.clear();
        instances.at(listening.instance).port = listening.port;
        report_running(job, listening.instance, instances.at(listening.instance));
      },
      [&](const InstanceCheckpoint& checkpoint) {
        const auto& [file, size, digest] = checkpoint.file;
        node_.record_own_copy({job, instances.at(checkpoint.instance).run, file, size, digest}, true);
      },
      [&](const InstanceSplit& split) {
        instances.at(split.instance).split = split.split;
        report_running(job, split.instance, instances.at(split.instance));
      },
      [&](const InstanceEnded& ended) {
        if (ended.result.state == InstanceState::unstarted) set_aside(ended.result.cause);
        report_end(job, ended.instance, instances.at(ended.instance), ended.result);
        instances.erase(ended.instance);
      }};
  const auto handle_unless_discarded = [&](const auto& body) {
    if constexpr (requires { body.instance; }) {
      if (!instances.contains(body.instance)) return;
    }
    handle(body);
  };
  std::visit(handle_unless_discarded, event);
}

void WorkerSupervisor::on_worker_lost(const std::string& job, const std::string& how) {
  const RunningWorker worker = workers_.extract(job).mapped();
  const std::string cause = worker.fault.empty() ? "the job's worker " + how : worker.fault;
  const bool is_hosts_fault = !worker.ready && !worker.archive_damaged;
  is_hosts_fault ? set_aside(cause) : io::log_warning(cause);
  for (const auto& [id, instance] : worker.instances) {
    const InstanceState state =
        worker.ready || instance.pid != 0 ? InstanceState::lost : InstanceState::unstarted;
    report_end(job, id, instance, {state, fmt::format("on {}: {}", node_.self().name, cause)});
  }
  if (worker.unanswered_plans == 0) return;
  if (worker.ready) ++deaths_while_planning_[job];
  is_hosts_fault ? postpone_plan(job, cause) : node_.accept_plans(job, {});
}

void WorkerSupervisor::set_aside(const std::string& cause) {
  io::log_warning("this host is set aside, since it cannot start workers: " + cause);
  fault_.record(cause, now_);
}

void WorkerSupervisor::report_running(const std::string& job, InstanceId id,
                                      const RunningInstance& instance) {
  node_.write(leader::InstanceReport{
      .job = job, .run = instance.run, .instance = id, .port = instance.port, .split = instance.split});
}

void WorkerSupervisor::report_end(const std::string& job, InstanceId id, const RunningInstance& instance,
                                  const InstanceResult& result) {
  const std::uint32_t run = instance.run;
  leader::InstanceReport record{
      job,          run,       id, result.state, 0, result.successor, result.cause, {}, instance.split,
      result.value, result.log};
  for (const OutputFile& output : result.files) {
    node_.record_own_copy({job, run, output.file, output.size, output.digest}, true);
    record.files.push_back(output.file);
  }
  if (!result.cause.empty()) io::log_info(fmt::format("job {}, run {}: {}", job, run + 1, result.cause));
  node_.write(std::move(record));
}

std::vector<pid_t> WorkerSupervisor::instance_pids() const {
  std::vector<pid_t> pids;
  for (const auto& [job, worker] : workers_) {
    for (const auto& [id, instance] : worker.instances) pids.push_back(instance.pid);
  }
  return pids;
}

void WorkerSupervisor::describe(leader::HostStatus& status, Time now) const {
  status.fault = fault_.cause();
  status.set_aside = fault_.sets_aside(now);
  for (const auto& [job, worker] : workers_) {
    for (const auto& [id, instance] : worker.instances) {
      if (instance.progress.late) status.late_instances.push_back(id);
      if (instance.progress.share > 0) status.progress[id] = instance.progress.share;
    }
  }
}

}  // namespace litebed::agent
