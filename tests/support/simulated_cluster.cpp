#include "support/simulated_cluster.hpp"

#include <utility>

#include <fmt/format.h>

#include "agent/protocol/codec.hpp"
#include "io/log/log.hpp"

namespace litebed::test {

using namespace std::chrono_literals;
using ReportedState = leader::InstanceReport::State;

SimulatedCluster::SimulatedCluster(std::uint64_t seed, std::size_t count, Time grace_period)
    : random(seed, 0, "schedule"), grace(grace_period) {
  io::silence_log();
  for (std::size_t index = 0; index < count; ++index) hosts.emplace_back(*this, "h" + std::to_string(index));
  for (SimulatedHost& host : hosts) host.start();
}

SimulatedCluster::~SimulatedCluster() { hosts.clear(); }

std::vector<std::string> SimulatedCluster::names() const {
  std::vector<std::string> all;
  all.reserve(hosts.size());
  for (const SimulatedHost& host : hosts) all.push_back(host.name);
  return all;
}

std::set<std::string> SimulatedCluster::leaders() const {
  std::set<std::string> all;
  for (const SimulatedHost& host : hosts) {
    if (host.is_running()) all.insert(host.node->leader());
  }
  return all;
}

const leader::JobEntry& SimulatedCluster::job(const std::string& id) const {
  return std::find_if(hosts.begin(), hosts.end(), std::mem_fn(&SimulatedHost::is_running))
      ->node->ledger()
      .jobs()
      .at(id);
}

std::string SimulatedCluster::submit(SimulatedHost& host, const JobModel& model) {
  std::string id = "j" + std::to_string(models_.size());
  models_[id] = model;
  host.submit({.job = id,
               .submitted = to_seconds(now),
               .runs = model.runs,
               .stage = leader::JobRecord::Stage::submitted});
  return id;
}

void SimulatedCluster::cancel(SimulatedHost& host, const std::string& job) {
  if (!host.node->ledger().active().contains(job)) return;
  leader::JobRecord record = host.node->ledger().find(job)->record;
  record.stage = leader::JobRecord::Stage::cancelled;
  host.node->write(std::move(record));
  cancelled.insert(job);
}

void SimulatedCluster::drain(SimulatedHost& host, const std::string& name, bool draining) {
  host.node->write(leader::DrainRecord{name, draining, host.node->ledger().drain(name).revision + 1});
}

void SimulatedCluster::isolate(const SimulatedHost& host, Time until) {
  for (const SimulatedHost& other : hosts) {
    cut(host, other, until);
    cut(other, host, until);
  }
}

bool SimulatedCluster::is_cut(const SimulatedHost& from, const SimulatedHost& to) const {
  const auto until = cut_until_.find({&from, &to});
  return &from != &to && until != cut_until_.end() && now < until->second;
}

void SimulatedCluster::transmit(const SimulatedHost& from, const std::string& to,
                                agent::PeerMessage message) {
  if (is_cut(from, named(to)) || random.chance(loss)) return;
  message.from.name = from.name;
  const Time delay(random.below(static_cast<std::uint64_t>(longest_delay.count()) + 1));
  in_flight_.emplace(now + delay, std::pair(&named(to), std::move(message)));
}

void SimulatedCluster::run_for(Time length) {
  for (const Time end = now + length; now < end; now += kStep) {
    while (!in_flight_.empty() && in_flight_.begin()->first <= now) {
      auto [host, message] = std::move(in_flight_.extract(in_flight_.begin()).mapped());
      host->receive(std::move(message));
    }
    note_contact();
    advance_runs();
    for (SimulatedHost& host : hosts) host.step();
  }
}

bool SimulatedCluster::run_until(const std::function<bool()>& condition, Time longest) {
  for (const Time end = now + longest; now < end && !condition();) run_for(kStep);
  return condition();
}

std::vector<leader::Plan> SimulatedCluster::plan(const leader::PlanRequest& request) {
  const JobModel& model = models_.at(request.job);
  const std::size_t partitions = std::min(model.hosts, request.usable.size());
  leader::Plan shape{.verdict = leader::Plan::Verdict::portable, .reserved = {partitions, {{model.cores}}}};
  for (std::uint16_t partition = 0; partition < partitions; ++partition) shape.placement.push_back(partition);
  std::vector<leader::Plan> plans;
  for (std::size_t index = 0; partitions == 1 && index < request.runs.size(); ++index)
    plans.emplace_back(shape).run = request.runs[index];
  if (partitions == 1) return plans;

  shape.run = request.runs.front();
  const auto on_distinct_hosts = [&](const std::vector<leader::Host>& offered) {
    const auto placed = place(shape, offered);
    return placed && std::set(placed->hosts.begin(), placed->hosts.end()).size() == partitions ? placed
                                                                                               : std::nullopt;
  };
  if (const auto placed = on_distinct_hosts(request.usable)) return {*placed};
  return {{shape.run, leader::Plan::Verdict::waits, "waits",
           on_distinct_hosts(request.claimable).value_or(leader::Plan()).hosts}};
}

void SimulatedCluster::advance_runs() {
  std::map<leader::RandomId, std::map<leader::InstanceId, SimulatedHost*>> running;
  for (SimulatedHost& host : hosts) {
    for (const auto& [id, instance] : host.instances) running[instance.run.attempt_id][id] = &host;
  }
  for (const auto& [attempt, instances] : running) advance(attempts_.at(attempt), instances);
}

void SimulatedCluster::advance(Attempt& attempt,
                               const std::map<leader::InstanceId, SimulatedHost*>& running) {
  const auto end_all = [&](ReportedState of_owners) {
    for (const auto& [id, host] : running)
      host->end_instance(
          id, {host->instances.at(id).owns_partition ? of_owners : ReportedState::disconnected, "ended"});
  };
  if (attempt.has_finished) return end_all(ReportedState::finished);
  // The others notice a worker's end only by chance, as when its host still answers.
  if (attempt.has_lost_worker && random.chance(0.05)) return end_all(ReportedState::disconnected);
  for (const leader::InstanceId owner : attempt.owners) {
    if (!running.contains(owner) ||
        (running.at(owner)->is_paused() && running.at(owner)->pause_stops_workers))
      return;
    for (const auto& [other, host] : running) {
      if (is_cut(*running.at(owner), *host) && host->instances.at(other).owns_partition) return;
    }
  }
  const JobModel& model = models_.at(attempt.record.job);
  attempt.progress += kStep;
  attempt.has_finished = attempt.progress >= model.length;
  if (attempt.has_finished) return end_all(ReportedState::finished);
  if (attempt.progress / model.checkpoint > attempt.checkpoints) {
    ++attempt.checkpoints;
    for (const leader::InstanceId owner : attempt.owners) {
      SimulatedHost& host = *running.at(owner);
      host.emit(attempt.record.job,
                agent::InstanceCheckpoint{
                    owner, host.create_file(attempt.record.job,
                                            leader::checkpoint_file(owner, attempt.checkpoints))});
    }
  }
  move_partition(attempt, running);
}

void SimulatedCluster::move_partition(Attempt& attempt,
                                      const std::map<leader::InstanceId, SimulatedHost*>& running) {
  for (const auto& [id, host] : running) {
    SimulatedHost::Instance& target = host->instances.at(id);
    if (target.owns_partition || target.self.prior_owners != attempt.owners) continue;
    const leader::InstanceId source = attempt.owners[target.self.partition];
    SimulatedHost& source_host = *running.at(source);
    // The source connects to the target, at the port that its agent reads from the ledger.
    if (is_cut(source_host, *host) || is_cut(*host, source_host) ||
        source_host.node->ledger().jobs().at(attempt.record.job).report(id) == nullptr)
      continue;
    attempt.owners[target.self.partition] = id;
    target.owns_partition = true;
    attempt.hosts.emplace(host->name, target.self.incarnation);
    source_host.end_instance(source, {ReportedState::moved, "", id});
    ++counts.moves;
    return;
  }
}

void SimulatedCluster::note_contact() {
  // A lack of contact that ends too briefly for both sides to notice counts as going on.
  constexpr Time kToNotice = 2s;
  for (const SimulatedHost& one : hosts) {
    for (const SimulatedHost& other : hosts) {
      if (one.name >= other.name) continue;
      const auto is_away = [](const SimulatedHost& host) { return !host.is_running() || host.is_paused(); };
      const auto has_way = [&](const SimulatedHost& from, const SimulatedHost& to) {
        return std::any_of(hosts.begin(), hosts.end(), [&](const SimulatedHost& via) {
          return !is_away(via) && !is_cut(from, via) && !is_cut(via, from) && !is_cut(via, to) &&
                 !is_cut(to, via);
        });
      };
      const bool is_lost = is_away(one) || is_away(other) || !has_way(one, other);
      if (!is_lost && contact_.empty()) continue;
      Contact& contact = contact_[{one.name, other.name}];
      if (is_lost) {
        contact.lost_since = std::min(contact.lost_since, now);
        contact.last_lost = now;
      }
      if (now - contact.last_lost > kToNotice) contact.lost_since = kNever;
      if (contact.lost_since != kNever && now - contact.lost_since >= grace - 1s) contact.gone_at = now;
    }
  }
}

bool SimulatedCluster::may_be_given_up(const Attempt& attempt) {
  return attempt.has_lost_worker ||
         std::any_of(attempt.hosts.begin(), attempt.hosts.end(), [&](const auto& part) {
           const auto& [name, incarnation] = part;
           const SimulatedHost& host = named(name);
           if (!host.is_running() || host.node->self().incarnation != incarnation ||
               host.cannot_start_workers)
             return true;
           // A decision takes a moment to have its effect, and longer on a slow disk.
           return std::any_of(contact_.begin(), contact_.end(), [&, &name = name](const auto& pair) {
             return (pair.first.first == name || pair.first.second == name) &&
                    pair.second.gone_at > now - grace;
           });
         });
}

void SimulatedCluster::on_instance_killed(const SimulatedHost::Instance& instance) {
  if (instance.owns_partition) attempts_.at(instance.run.attempt_id).has_lost_worker = true;
}

void SimulatedCluster::on_instance_stopped(const SimulatedHost::Instance& instance) {
  if (!cancelled.contains(instance.run.job) && !may_be_given_up(attempts_.at(instance.run.attempt_id)))
    violations.push_back(
        fmt::format("at {} s, a sound run of {} was stopped", to_seconds(now), instance.run.job));
  on_instance_killed(instance);
}

void SimulatedCluster::on_file_lost(const std::string& file) {
  const auto has_it = [&](const SimulatedHost& host) {
    return std::any_of(host.files.begin(), host.files.end(),
                       [&](const auto& other) { return other.second == "#" + file; });
  };
  if (file.ends_with(".out") && std::count_if(hosts.begin(), hosts.end(), has_it) < 2)
    attempts_.at(attempt_of_.at(std::stoull(file))).has_lost_worker = true;
}

void SimulatedCluster::trace(const SimulatedHost& host, const std::string& event) const {
  if (is_traced) fmt::print("{:.1f} {} {}\n", to_seconds(now), host.name, event);
}

void SimulatedCluster::on_record(const SimulatedHost& host, const leader::Record& record) {
  if (is_traced) trace(host, agent::encode(record));
  const auto* report = std::get_if<leader::InstanceReport>(&record);
  if (report != nullptr && report->state == ReportedState::unstarted)
    attempts_.at(attempt_of_.at(report->instance)).has_lost_worker = true;
  const auto* run = std::get_if<leader::RunRecord>(&record);
  if (run == nullptr) return;
  for (const leader::PartitionInstance& instance : run->instances) attempt_of_[instance.id] = run->attempt_id;
  if (attempts_.try_emplace(run->attempt_id, Attempt{*run}).second) check_new_attempt(host, *run);
}

void SimulatedCluster::check_new_attempt(const SimulatedHost& host, const leader::RunRecord& record) {
  Attempt& attempt = attempts_.at(record.attempt_id);
  for (const leader::PartitionInstance* instance : record.initial_instances()) {
    attempt.owners.push_back(instance->id);
    attempt.hosts.emplace(instance->host, instance->incarnation);
  }
  if (record.resumes) {
    attempt.checkpoints = record.resumes->checkpoint;
    attempt.progress = attempt.checkpoints * models_.at(record.job).checkpoint;
    ++counts.resumptions;
  }
  counts.restarts += record.attempt > 1 ? 1U : 0U;
  if (cancelled.contains(record.job)) return;
  for (const leader::RunRecord& earlier : host.node->ledger().jobs().at(record.job).runs.at(record.run)) {
    if (earlier.attempt >= record.attempt || may_be_given_up(attempts_.at(earlier.attempt_id))) continue;
    violations.push_back(fmt::format(
        "at {} s, {} started run {} of {} again, though attempt {} was sound: {}", to_seconds(now), host.name,
        record.run, record.job, earlier.attempt, record.remarks.empty() ? "" : record.remarks.back()));
  }
}

}  // namespace litebed::test
