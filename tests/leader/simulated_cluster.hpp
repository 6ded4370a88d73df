#pragma once

#include <deque>

#include "leader/assignments.hpp"
#include "leader/cluster_node.hpp"

namespace litebed::test {

/// Real ClusterNodes, with a model of their network, disks and workers.
class SimulatedCluster {
 public:
  static constexpr Time kStep = std::chrono::milliseconds(50);

  struct Agent {
    std::string name;
    leader::Ledger disk{};
    /// Null while it is down.
    std::unique_ptr<leader::ClusterNode> node{};
    /// Messages reach only agents on the same side of a network partition.
    std::uint64_t side = 0;
    std::map<leader::RandomId, Time> instances_end_at{};
    std::set<std::string> unacknowledged{};
  };

  SimulatedCluster(std::uint64_t seed, std::size_t count) : random(seed, 0, "schedule") {
    for (std::size_t index = 0; index < count; ++index)
      names_.push_back(agents.emplace_back(Agent{"h" + std::to_string(index)}).name);
    for (Agent& agent : agents) start(agent);
  }

  void start(Agent& agent) {
    const leader::MemberRecord self{.name = agent.name,
                                    .address = "",
                                    .machine = agent.name,
                                    .capacity = {{4, 1e9, 1e9, 1e9}},
                                    .incarnation = random() | 1U};
    agent.node = std::make_unique<leader::ClusterNode>(self, names_, agent.disk, now);
  }

  static void crash(Agent& agent) {
    agent.node.reset();
    agent.instances_end_at.clear();
    agent.unacknowledged.clear();
  }

  std::string submit(Agent& agent, std::uint32_t runs) {
    std::string id = "j" + std::to_string(++submissions_);
    agent.node->write(leader::JobRecord{
        .job = id, .submitted = to_seconds(now), .runs = runs, .stage = leader::JobRecord::Stage::submitted});
    agent.node->record_own_copy({id, 0, leader::kArchiveFile}, true);
    agent.unacknowledged.insert(id);
    return id;
  }

  void run_for(Time length) {
    for (const Time end = now + length; now < end; now += kStep) {
      for (; !in_flight_.empty() && in_flight_.begin()->first <= now; in_flight_.erase(in_flight_.begin())) {
        const auto& [to, message] = in_flight_.begin()->second;
        if (named(to).node && named(to).side == named(message.peer).side)
          named(to).node->receive(message, now);
      }
      for (Agent& agent : agents) {
        if (agent.node) step(agent);
      }
    }
  }

  /// What the agents that are up take for their leaders.
  [[nodiscard]] std::set<std::string> leaders() const {
    std::set<std::string> names;
    for (const Agent& agent : agents) {
      if (agent.node) names.insert(agent.node->leader());
    }
    return names;
  }

  Random random;
  std::deque<Agent> agents;
  Time now{};
  double loss = 0;
  Time longest_delay{};
  Time longest_run = std::chrono::seconds(2);
  std::set<std::string> acknowledged;

 private:
  Agent& named(const std::string& name) { return agents[std::stoul(name.substr(1))]; }
  Time up_to(Time longest) { return Time(random.below(static_cast<std::uint64_t>(longest.count()) + 1)); }

  void step(Agent& agent) {
    leader::ClusterNode& node = *agent.node;
    node.tick(now);
    work(agent);
    for (const auto& [job, file] : node.files_to_replicate()) {
      const leader::FileCopy source =
          *node.view().reachable_copies(node.ledger().jobs().at(job), file).front();
      if (named(source.host).node && named(source.host).side == agent.side)
        node.record_own_copy(source, true);
    }
    const leader::Actions actions = node.take_actions();
    for (const leader::Record& record : actions.to_store) agent.disk.merge(record);
    for (const leader::Message& message : actions.to_send) {
      if (!random.chance(loss))
        in_flight_.emplace(now + up_to(longest_delay),
                           std::pair(message.peer, leader::Message{agent.name, message.body}));
    }
    std::erase_if(agent.unacknowledged, [&](const std::string& job) {
      return node.view().is_replicated(*node.ledger().find(job), leader::kArchiveFile) &&
             acknowledged.insert(job).second;
    });
    for (const leader::PlanRequest& request : actions.to_plan) {
      leader::Plan plan{request.runs.front()};
      for (const leader::Host& host : request.usable) {
        if (plan.hosts.empty() || random.chance(0.3)) plan.hosts.push_back(host.name);
      }
      plan.reserved.resize(plan.hosts.size());
      node.accept_plans(request.job, {plan});
    }
  }

  void work(Agent& agent) {
    using State = leader::InstanceReport::State;
    std::vector<leader::InstanceReport> reports;
    for (const leader::Assignment& assignment : assignments_of(agent.node->ledger(), agent.node->self())) {
      const auto [end, is_new] =
          agent.instances_end_at.try_emplace(assignment.instance->id, now + up_to(longest_run));
      const State state = assignment.stop ? State::stopped : is_new ? State::listening : State::finished;
      if (is_new || assignment.stop || now >= end->second)
        reports.push_back({assignment.run->job, assignment.run->run, assignment.instance->id, state});
    }
    for (leader::InstanceReport& report : reports) {
      if (report.state == State::finished)
        agent.node->record_own_copy(
            {report.job, report.run, report.files.emplace_back(std::to_string(report.instance))}, true);
      agent.node->write(report);
    }
  }

  std::vector<std::string> names_;
  std::multimap<Time, std::pair<std::string, leader::Message>> in_flight_;
  int submissions_ = 0;
};

/// Crashes, restarts and partitions the cluster at random while jobs are submitted, then ends all faults.
inline void inject_faults(SimulatedCluster& cluster) {
  Random& random = cluster.random;
  cluster.loss = 0.3 * random.uniform();
  cluster.longest_delay = Time(random.below(600'000'000));
  for (int fault = 0; fault < 14; ++fault) {
    SimulatedCluster::Agent& agent = cluster.agents[random.below(cluster.agents.size())];
    const std::uint64_t kind = random.below(5);
    if (!agent.node) {
      cluster.start(agent);
    } else if (kind == 0) {
      SimulatedCluster::crash(agent);
    } else if (kind == 1) {
      for (auto& each : cluster.agents) each.side = random.below(2);
    } else {
      cluster.submit(agent, static_cast<std::uint32_t>(1 + random.below(2)));
    }
    cluster.run_for(Time(random.below(1'500'000'000)));
  }
  cluster.loss = 0;
  cluster.longest_delay = std::chrono::milliseconds(20);
  for (auto& agent : cluster.agents) {
    agent.side = 0;
    if (!agent.node) cluster.start(agent);
  }
}

}  // namespace litebed::test
