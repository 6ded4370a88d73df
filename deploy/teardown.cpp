#include "deploy/teardown.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/client/monitoring.hpp"
#include "agent/protocol/job_files.hpp"
#include "deploy/daemon.hpp"
#include "deploy/fetched_jobs.hpp"
#include "deploy/local.hpp"
#include "deploy/slurm.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;

void save_results(Cluster& cluster, const Notify& notify) {
  // A local agent that has died may hold the only copies.
  if (cluster.kind == "local") start_local_agents(cluster, notify);
  const auto client = cluster.connect(notify);
  const std::vector<agent::JobStatus> listed = client->ask(agent::ListJobs{}).jobs;
  for (const agent::JobStatus& job : listed) {
    if (!job.ended && agent::cancel_unless_ended(*client, job.id)) notify("cancelled job " + job.id);
  }
  std::vector<std::string> unsaved;
  for (const agent::JobStatus& job : listed) {
    const std::string id = agent::checked_name(job.id);
    if (was_fetched(id)) continue;
    try {
      const auto fetched =
          fetch_job(*client, id, home() / "saved" / id, runner::ResultsFolder::IfTaken::resume, notify,
                    [](const results::RunEntry& /*run*/) {});
      notify(fmt::format("job {} was never fetched; its results are in {}", id, fetched.folder.string()));
      if (!fetched.whole) unsaved.push_back(id);
    } catch (const agent::RequestFailed& failure) {
      notify(failure.what());
      unsaved.push_back(id);
    }
  }
  if (!unsaved.empty())
    throw std::runtime_error(fmt::format("some results of {} cannot be had", fmt::join(unsaved, ", ")));
  std::vector<agent::NodeStatus> nodes = client->ask(agent::ListNodes{}).nodes;
  for (agent::NodeStatus& node : nodes) std::erase_if(node.unlisted_jobs, was_fetched);
  if (const std::string unlisted = agent::describe_unlisted_jobs(nodes); !unlisted.empty())
    throw std::runtime_error(unlisted);
}

/// Stops the agents, but for those of Slurm, and removes their folders.
HostFailures remove_agents(const Cluster& cluster, const Notify& notify) {
  if (cluster.kind == "ssh") return remove_remotely(cluster, notify);
  for (const DeployedAgent& deployed : cluster.agents) {
    if (cluster.kind == "local") stop_agent(deployed.folder);
    fs::remove_all(deployed.folder);
  }
  std::error_code holds_other_things;
  fs::remove(home() / "agents", holds_other_things);
  return {};
}

}  // namespace

HostFailures tear_down(Cluster cluster, bool discard, const Notify& notify) {
  constexpr const char* kAdvice =
      "\nNothing was removed. If agents are down, `litebed deploy` starts them again; `litebed teardown "
      "--discard` gives up their results.";
  try {
    if (!discard && !cluster.agents.empty()) save_results(cluster, notify);
  } catch (const agent::Unreachable& error) {
    throw agent::Unreachable(error.what() + std::string(kAdvice));
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(error.what() + std::string(kAdvice));
  }
  if (cluster.kind == "slurm") remove_slurm_step(cluster, notify);
  HostFailures failures = remove_agents(cluster, notify);
  std::erase_if(cluster.agents,
                [&](const DeployedAgent& deployed) { return !failures.contains(deployed.self.name); });
  if (failures.empty()) {
    forget_fetched_jobs();
    Cluster::forget();
  } else {
    cluster.save();
  }
  return failures;
}

HostFailures forget_host(Cluster cluster, const std::string& host, bool discard, const Notify& notify) {
  const auto client = cluster.connect(notify);
  const std::vector<agent::NodeStatus> nodes = client->ask(agent::ListNodes{}).nodes;
  const bool has_joined = std::any_of(nodes.begin(), nodes.end(),
                                      [&](const agent::NodeStatus& node) { return node.name == host; });
  for (std::string told; has_joined || cluster.find(host) == nullptr;
       client->sleep(std::chrono::milliseconds(100))) {
    const std::string obstacle = client->ask(agent::ForgetHost{host, discard}).obstacle;
    if (obstacle.empty()) break;
    if (std::exchange(told, obstacle) != obstacle) notify("waiting, since " + obstacle);
  }
  if (cluster.find(host) == nullptr) return {};
  Cluster leaving = cluster;
  leaving.agents = {*cluster.find(host)};
  std::erase_if(cluster.agents, [&](const DeployedAgent& deployed) { return deployed.self.name == host; });
  cluster.save();
  return remove_agents(leaving, notify);
}

}  // namespace litebed::deploy
