#include "agent/daemon/worker_supervisor.hpp"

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

PeerList peers_of(const leader::Assignment& assignment, const leader::ClusterView& view) {
  PeerList peers;
  const leader::JobEntry& job = *assignment.job;
  for (const leader::PartitionInstance& instance : assignment.run->instances) {
    const leader::InstanceReport* report = job.report(instance.id);
    const auto member = view.ledger.members().find(instance.host);
    const bool known = report != nullptr && member != view.ledger.members().end();
    peers.push_back({instance.id, instance.host, known ? member->second.address : "",
                     known ? report->port : std::uint16_t{0}, job.has_ended(instance.id),
                     !job.is_held_by(leader::kArchiveFile, instance.host)});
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
  stop_idle_workers(now);
  missing_archives_.clear();
  const leader::ClusterView view = node_.view();
  std::set<InstanceId> assigned;
  for (const leader::Assignment& assignment : assignments_of(node_.ledger(), node_.self())) {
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
    if (on_worker_lost(job, fmt::format("on {}: {}", node_.self().name, reason))) postpone_plan(job, reason);
  };
  const auto on_exit = [this, job](const std::string& how) {
    const std::string cause = fmt::format("on {}: the job's worker {}", node_.self().name, how);
    io::log_warning(cause);
    if (!on_worker_lost(job, cause)) return;
    ++deaths_while_planning_[job];
    node_.accept_plans(job, {});
  };
  launcher_.start(
      job, {[this, job](const WorkerEvent& event) { on_event(job, event); }, on_start_failed, on_exit});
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
    if (PeerList peers = peers_of(assignment, view); peers != instance.peers) {
      instance.peers = std::move(peers);
      launcher_.send(job, UpdatePeers{id, instance.peers});
    }
    return;
  }
  const auto give_up = [&](const std::string& why) {
    report(job, assignment.run->run, id,
           {InstanceState::lost, fmt::format("on {}: {}", node_.self().name, why)});
  };
  if (assignment.stop) return report(job, assignment.run->run, id, {InstanceState::stopped});
  if (!replicator_.holds(job, leader::kArchiveFile)) {
    if (!replicator_.disk_error().empty()) return give_up(replicator_.disk_error());
    if (node_.synchronized() && view.reachable_copies(*assignment.job, leader::kArchiveFile).empty())
      return give_up("no host that is up has the job's archive");
    missing_archives_.insert(job);
    return;
  }
  const StartInstance request{id, *assignment.run, peers_of(assignment, view),
                              instances_on(node_.self().machine, view) > cores_};
  worker_for(job).instances.emplace(id, RunningInstance{assignment.run->run, request.peers});
  launcher_.send(job, request);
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
    missing_archives_.insert(job);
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
      [&](const ArchiveDamaged& /*damaged*/) { replicator_.report_damaged(job, leader::kArchiveFile); },
      [&](const PlansReady& ready) {
        // Only the latest request counts. Earlier ones are from an earlier term as leader.
        if (--worker.unanswered_plans == 0) node_.accept_plans(job, ready.plans);
      },
      [&](const InstanceStarted& started) { instances.at(started.instance).pid = started.pid; },
      [&](const InstanceLateness& lateness) { instances.at(lateness.instance).late = lateness.late; },
      [&](const InstanceListening& listening) {
        node_.write(leader::InstanceReport{job, instances.at(listening.instance).run, listening.instance,
                                           InstanceState::listening, listening.port});
      },
      [&](const InstanceEnded& ended) {
        report(job, instances.at(ended.instance).run, ended.instance, ended.result);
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

bool WorkerSupervisor::on_worker_lost(const std::string& job, const std::string& cause) {
  const RunningWorker worker = workers_.extract(job).mapped();
  for (const auto& [id, instance] : worker.instances)
    report(job, instance.run, id, {InstanceState::lost, cause});
  return worker.unanswered_plans > 0;
}

void WorkerSupervisor::report(const std::string& job, std::uint32_t run, InstanceId instance,
                              const InstanceResult& result) {
  leader::InstanceReport record{job, run, instance, result.state, 0, result.successor, result.cause};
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

std::vector<InstanceId> WorkerSupervisor::late_instances() const {
  std::vector<InstanceId> late;
  for (const auto& [job, worker] : workers_) {
    for (const auto& [id, instance] : worker.instances) {
      if (instance.late) late.push_back(id);
    }
  }
  return late;
}

}  // namespace litebed::agent
