#include "deploy/local.hpp"

#include <csignal>
#include <thread>

#include <fmt/format.h>

#include "agent/daemon/agent.hpp"
#include "deploy/command.hpp"
#include "deploy/daemon.hpp"
#include "io/input_error.hpp"
#include "io/system/machine.hpp"

namespace litebed::deploy {
namespace {

using namespace std::chrono_literals;

std::string name_of(std::size_t index) { return fmt::format("local-{}", index + 1); }

agent::AgentSettings settings_of(std::size_t index, std::size_t count,
                                 std::vector<agent::AgentAddress> seeds) {
  return {{name_of(index), "127.0.0.1"},
          0,
          std::move(seeds),
          io::usable_cores() / static_cast<double>(count),
          io::usable_memory() / count};
}

std::vector<std::string> agent_command(const Path& folder) {
  std::vector<std::string> command = io::own_command();
  command.insert(command.end(), {"agent", folder});
  return command;
}

void await_all(agent::Client& client, std::size_t count) {
  std::vector<std::string> names;
  for (std::size_t index = 0; index < count; ++index) names.push_back(name_of(index));
  if (const auto missing = await_agents(client, names, 20s); !missing.empty()) {
    throw agent::Unreachable(fmt::format("{} did not join the cluster", fmt::join(missing, ", ")));
  }
}

}  // namespace

Cluster deploy_locally(std::size_t count) {
  Cluster cluster = Cluster::open("local");
  if (count < cluster.agents.size()) {
    throw InputError(
        fmt::format("the local cluster has {} agents and cannot shrink; run `litebed teardown` first",
                    cluster.agents.size()));
  }
  // Agents of another version could talk neither to this program nor to the agents that it starts.
  for (const DeployedAgent& deployed : cluster.agents) {
    if (agent::running_agent(deployed.folder) &&
        agent::speaks_other_protocol(Cluster::key(), agent::AgentSettings::load(deployed.folder).self))
      stop_agent(deployed.folder);
  }
  for (std::size_t index = 0; index < count; ++index) {
    const Path folder = home() / "agents" / name_of(index);
    if (agent::running_agent(folder)) continue;
    // It is listed before it starts, so that teardown finds it whatever happens.
    cluster.add_or_replace({{name_of(index), "127.0.0.1"}, folder});
    cluster.save();
    write_agent_folder(folder, settings_of(index, count, cluster.addresses()), Cluster::key());
    std::vector<std::string> command = agent_command(folder);
    command.emplace_back("--detach");
    static_cast<void>(run_command(command).require());
    cluster.add_or_replace({agent::AgentSettings::load(folder).self, folder});
    cluster.save();
  }
  await_all(*cluster.connect(), count);
  return cluster;
}

ThrowawayCluster::ThrowawayCluster(std::size_t count) {
  const auto key = agent::ClusterKey::generate();
  std::vector<agent::AgentAddress> addresses;
  for (std::size_t index = 0; index < count; ++index) {
    const Path folder = folder_.path() / name_of(index);
    write_agent_folder(folder, settings_of(index, count, addresses), key);
    agents_.push_back(io::ChildProcess::start(agent_command(folder), {.output = agent::agent_log(folder)}));
    // It saves its port once it listens.
    for (; agent::AgentSettings::load(folder).self.port == 0; std::this_thread::sleep_for(2ms)) {
      if (const auto exit = agents_.back().poll()) {
        throw agent::Unreachable(
            "an agent did not start: " +
            CommandResult{*exit, io::read_file(agent::agent_log(folder))}.error_summary());
      }
    }
    addresses.push_back(agent::AgentSettings::load(folder).self);
  }
  await_all(client_.emplace(key, endpoints_of(addresses)), count);
}

ThrowawayCluster::~ThrowawayCluster() {
  // An agent that is asked to end waits for its workers, which must be gone before the folder is removed.
  for (const io::ChildProcess& agent : agents_) agent.send(SIGTERM);
  for (io::ChildProcess& agent : agents_) {
    for (int waits = 0; waits < 1000 && !agent.poll(); ++waits) std::this_thread::sleep_for(2ms);
  }
}

}  // namespace litebed::deploy
