#include "deploy/local.hpp"

#include <csignal>
#include <future>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/daemon/agent.hpp"
#include "deploy/daemon.hpp"
#include "io/command/command.hpp"
#include "io/input_error.hpp"
#include "io/system/machine.hpp"

namespace litebed::deploy {
namespace {

using namespace std::chrono_literals;

std::string name_of(std::size_t index) { return fmt::format("local-{}", index + 1); }

agent::AgentSettings local_settings(const Cluster& cluster, const std::string& name, std::size_t count) {
  return cluster.settings_for(name, 0, io::usable_cores() / static_cast<double>(count),
                              io::usable_memory() / count);
}

std::vector<std::string> agent_command(const Path& folder) {
  std::vector<std::string> command = io::own_command();
  command.insert(command.end(), {"agent", folder});
  return command;
}

void await_all(agent::Client& client, const Cluster& cluster, const Notify& notify = {}) {
  if (const auto missing = await_agents(client, cluster.names(), 20s, notify); !missing.empty()) {
    throw agent::Unreachable(fmt::format("{} did not join the cluster", fmt::join(missing, ", ")));
  }
}

}  // namespace

void deploy_locally(std::size_t count, std::optional<Time> grace, const Notify& notify) {
  Cluster cluster = Cluster::open("local", grace);
  if (count < cluster.agents.size()) {
    throw InputError(fmt::format(
        "the local cluster has {} agents; `litebed forget` takes one out, and `litebed teardown` all",
        cluster.agents.size()));
  }
  for (std::size_t index = 0; cluster.agents.size() < count; ++index) {
    if (cluster.find(name_of(index)) == nullptr)
      cluster.add_or_replace({{name_of(index), "127.0.0.1"}, home() / "agents" / name_of(index)});
  }
  // They are listed before they start, so that teardown finds them whatever happens.
  cluster.save();
  start_local_agents(cluster, notify);
}

void start_local_agents(Cluster& cluster, const Notify& notify) {
  // All at once, or the runs of one would start again on the next.
  std::vector<std::future<void>> stopping;
  for (const DeployedAgent& deployed : cluster.agents) {
    if (agent::running_agent(deployed.folder) && is_outdated(deployed.folder, cluster.grace_seconds))
      stopping.push_back(std::async(std::launch::async, stop_agent, deployed.folder));
  }
  for (std::future<void>& stopped : stopping) stopped.get();
  for (DeployedAgent& deployed : cluster.agents) {
    if (agent::running_agent(deployed.folder)) continue;
    deployed.self.port = 0;
    write_agent_folder(deployed.folder, local_settings(cluster, deployed.self.name, cluster.agents.size()),
                       Cluster::key());
    std::vector<std::string> command = agent_command(deployed.folder);
    command.emplace_back("--detach");
    static_cast<void>(io::run_command(command).require());
    deployed.self = agent::AgentSettings::load(deployed.folder).self;
    cluster.save();
  }
  await_all(*cluster.connect(notify), cluster, notify);
}

ThrowawayCluster::ThrowawayCluster(std::size_t count) {
  Cluster cluster;
  for (std::size_t index = 0; index < count; ++index) {
    const Path folder = folder_.path() / name_of(index);
    cluster.add_or_replace({{name_of(index), "127.0.0.1"}, folder});
    write_agent_folder(folder, local_settings(cluster, name_of(index), count), key_);
    agents_.push_back(io::ChildProcess::start(agent_command(folder), {.output = agent::agent_log(folder)}));
    // It saves its port once it listens.
    for (; agent::AgentSettings::load(folder).self.port == 0; std::this_thread::sleep_for(2ms)) {
      if (const auto exit = agents_.back().poll()) {
        throw agent::Unreachable(
            "an agent did not start: " +
            io::CommandResult{*exit, io::read_file(agent::agent_log(folder))}.error_summary());
      }
    }
    cluster.agents.back().self = agent::AgentSettings::load(folder).self;
  }
  endpoints_ = endpoints_of(cluster.addresses());
  await_all(client_.emplace(key_, endpoints_), cluster);
}

ThrowawayCluster::~ThrowawayCluster() {
  // An agent that is asked to end waits for its workers, which must be gone before the folder is removed.
  for (const io::ChildProcess& agent : agents_) agent.send(SIGTERM);
  for (io::ChildProcess& agent : agents_) {
    for (int waits = 0; waits < 1000 && !agent.poll(); ++waits) std::this_thread::sleep_for(2ms);
  }
}

}  // namespace litebed::deploy
