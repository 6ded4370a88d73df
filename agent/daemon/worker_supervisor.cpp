#include "agent/daemon/worker_supervisor.hpp"

#include <csignal>

#include <fmt/format.h>

#include "agent/daemon/status.hpp"
#include "agent/protocol/codec.hpp"
#include "agent/state/settings.hpp"
#include "io/log/log.hpp"
#include "io/system/machine.hpp"
#include "leader/attempts.hpp"

namespace litebed::agent {
namespace {

using leader::RandomId;
using State = leader::InstanceReport::State;

/// An idle worker keeps its job's inputs for this long, in case another run comes.
constexpr Time kIdleLife = std::chrono::seconds(5);

PeerList roster_of(const leader::Assignment& assignment, const leader::ClusterView& view) {
  PeerList roster;
  const auto copies = assignment.job->held_copies(leader::kArchiveFile);
  for (const leader::PartitionInstance& seat : assignment.run->seats) {
    const leader::InstanceReport* report = assignment.job->report(seat.id);
    const auto member = view.ledger.members().find(seat.host);
    const bool known = report != nullptr && member != view.ledger.members().end();
    roster.push_back({seat.id, seat.host, known ? member->second.address : "",
                      known ? report->port : std::uint16_t{0}, assignment.job->has_ended(seat.id),
                      std::none_of(copies.begin(), copies.end(),
                                   [&](const leader::FileCopy* copy) { return copy->host == seat.host; })});
  }
  return roster;
}

bool is_crowded(const leader::ClusterView& view, const leader::MemberRecord& self) {
  std::size_t seats = 0;
  for (const auto& [host, taken] : view.running_instances())
    seats += view.ledger.members().at(host).machine == self.machine ? taken.size() : 0;
  return seats > io::usable_cores();
}

}  // namespace

void WorkerSupervisor::step(Time now) {
  for (auto worker = workers_.begin(); worker != workers_.end();) {
    if (hear(worker->first, worker->second, now)) {
      ++worker;
      continue;
    }
    const Path scratch = store_.scratch(worker->first);
    worker = workers_.erase(worker);
    std::error_code ignored;
    std::filesystem::remove_all(scratch, ignored);
  }
  lacks_.clear();
  const leader::ClusterView view = node_.view();
  std::set<RandomId> wanted;
  for (const leader::Assignment& assignment : assignments_of(node_.ledger(), node_.self())) {
    wanted.insert(assignment.seat->id);
    fulfill(assignment, view, now);
  }
  for (auto& [job, worker] : workers_) {
    std::erase_if(worker.seats, [&, &channel = worker.channel](const auto& seat) {
      if (!wanted.contains(seat.first)) channel.send({{"seat", seat.first}, {"drop", true}});
      return !wanted.contains(seat.first);
    });
  }
  hand_out_plans(view, now);
}

WorkerSupervisor::WorkerState& WorkerSupervisor::worker_for(const std::string& job) {
  if (workers_.contains(job)) return workers_.at(job);
  auto [channel, other_end] = Channel::open();
  std::vector<std::string> command = io::own_command();
  command.insert(command.end(), {"worker", folder_, job});
  auto process = io::ChildProcess::start(command, {.output = agent_log(folder_), .input = other_end.get()});
  channel.send({{"archive", digest_of(*node_.ledger().find(job), leader::kArchiveFile)}});
  io::log_info(fmt::format("started the worker for job {} as process {}", job, process.pid()));
  return workers_.emplace(job, WorkerState{std::move(channel), std::move(process)}).first->second;
}

void WorkerSupervisor::fulfill(const leader::Assignment& assignment, const leader::ClusterView& view,
                               Time now) {
  const std::string& job = assignment.run->job;
  const RandomId id = assignment.seat->id;
  if (const auto worker = workers_.find(job); worker != workers_.end() && worker->second.seats.contains(id)) {
    InstanceState& seat = worker->second.seats.at(id);
    if (assignment.stop && !std::exchange(seat.stopping, true))
      worker->second.channel.send({{"seat", id}, {"stop", true}});
    if (PeerList roster = roster_of(assignment, view); roster != seat.roster) {
      seat.roster = std::move(roster);
      worker->second.channel.send({{"seat", id}, {"roster", seat.roster}});
    }
    return;
  }
  const auto give_up = [&](const std::string& why) {
    report(job, assignment.run->run, id, {State::lost, fmt::format("on {}: {}", node_.self().name, why)});
  };
  if (assignment.stop) return report(job, assignment.run->run, id, {State::stopped});
  if (!courier_.holds(job, leader::kArchiveFile)) {
    if (!courier_.trouble(now).empty()) return give_up(courier_.trouble(now));
    if (node_.synchronized() && view.reachable_copies(*assignment.job, leader::kArchiveFile).empty())
      return give_up("no host that is up has the job's archive");
    lacks_.insert(job);
    return;
  }
  try {
    WorkerState& worker = worker_for(job);
    const StartInstance order{id, to_fields(*assignment.run), roster_of(assignment, view),
                              is_crowded(view, node_.self())};
    worker.channel.send({{"take", order}});
    worker.seats.emplace(id, InstanceState{assignment.run->run, order.roster});
  } catch (const std::system_error& error) {
    give_up(error.what());
  }
}

void WorkerSupervisor::hand_out_plans(const leader::ClusterView& view, Time now) {
  std::erase_if(waiting_plans_, [&](const leader::PlanRequest& request) {
    if (!node_.is_planning(request.job) || view.ledger.find(request.job) == nullptr) return true;
    if (deaths_[request.job] >= static_cast<int>(leader::kMaxAttempts)) {
      node_.accept_plans(request.job, {{request.runs.front(), leader::Plan::Verdict::refused,
                                        "the worker that was to map it kept dying; see the agent's log on " +
                                            node_.self().name}});
      return true;
    }
    std::string obstacle;
    try {
      if (courier_.holds(request.job, leader::kArchiveFile)) {
        WorkerState& worker = worker_for(request.job);
        worker.channel.send({{"plan", to_fields(request)}});
        ++worker.plans;
        return true;
      }
    } catch (const std::system_error& error) {
      obstacle = error.what();
    }
    if (obstacle.empty()) obstacle = courier_.trouble(now);
    if (!obstacle.empty()) {
      node_.accept_plans(request.job,
                         {{request.runs.front(), leader::Plan::Verdict::postponed,
                           fmt::format("waits for the leader, {}: {}", node_.self().name, obstacle)}});
      return true;
    }
    if (view.reachable_copies(*view.ledger.find(request.job), leader::kArchiveFile).empty()) {
      node_.accept_plans(request.job, {});
      return true;
    }
    lacks_.insert(request.job);
    return false;
  });
}

bool WorkerSupervisor::hear(const std::string& job, WorkerState& worker, Time now) {
  const auto exit = worker.process.poll();
  while (const auto message = worker.channel.receive()) {
    if (message->contains("damaged")) {
      courier_.disown(job, leader::kArchiveFile);
    } else if (!message->contains("plans")) {
      hear_of_seat(job, worker, *message);
    } else if (--worker.plans == 0) {  // earlier ones were asked for in an earlier term as leader
      node_.accept_plans(job, plans_from(message->at("plans")));
    }
    worker.busy_at = now;
  }
  if (!exit) {
    if (worker.plans > 0 || !worker.seats.empty()) worker.busy_at = now;
    return node_.ledger().active().contains(job) && now - worker.busy_at < kIdleLife;
  }
  const std::string cause = fmt::format("on {}: the job's worker {}", node_.self().name, exit->describe());
  io::log_warning(cause);
  for (const auto& [id, seat] : worker.seats) report(job, seat.run, id, {State::lost, cause});
  if (worker.plans > 0) {
    ++deaths_[job];
    node_.accept_plans(job, {});
  }
  return false;
}

void WorkerSupervisor::hear_of_seat(const std::string& job, WorkerState& worker, const Fields& message) {
  const auto found = worker.seats.find(message.at("seat"));
  if (found == worker.seats.end()) return;
  auto& [id, seat] = *found;
  seat.pid = message.value("pid", seat.pid);
  seat.late = message.value("late", seat.late);
  if (message.contains("port"))
    node_.write(leader::InstanceReport{job, seat.run, id, State::listening, message["port"]});
  if (!message.contains("ending")) return;
  report(job, seat.run, id, ending_from(message["ending"]));
  worker.seats.erase(found);
}

void WorkerSupervisor::report(const std::string& job, std::uint32_t run, RandomId seat,
                              const InstanceResult& ending) {
  leader::InstanceReport record{job, run, seat, ending.state, 0, ending.successor, ending.cause};
  for (const OutputFile& product : ending.products) {
    node_.record_own_copy({job, run, product.file, product.size, product.digest}, true);
    record.files.push_back(product.file);
  }
  if (!ending.cause.empty()) io::log_info(fmt::format("job {}, run {}: {}", job, run + 1, ending.cause));
  node_.write(std::move(record));
}

std::vector<int> WorkerSupervisor::descriptors() const {
  std::vector<int> descriptors;
  descriptors.reserve(workers_.size());
  for (const auto& [job, worker] : workers_) descriptors.push_back(worker.channel.descriptor());
  return descriptors;
}

std::vector<pid_t> WorkerSupervisor::processes() const {
  std::vector<pid_t> pids;
  for (const auto& [job, worker] : workers_) {
    pids.push_back(worker.process.pid());
    for (const auto& [id, seat] : worker.seats) pids.push_back(seat.pid);
  }
  return pids;
}

std::vector<RandomId> WorkerSupervisor::late_seats() const {
  std::vector<RandomId> late;
  for (const auto& [job, worker] : workers_) {
    for (const auto& [id, seat] : worker.seats) {
      if (seat.late) late.push_back(id);
    }
  }
  return late;
}

}  // namespace litebed::agent
