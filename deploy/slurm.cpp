#include "deploy/slurm.hpp"

#include <thread>

#include <fmt/format.h>
#include <unistd.h>

#include "agent/daemon/agent.hpp"
#include "deploy/bundle.hpp"
#include "deploy/daemon.hpp"
#include "deploy/slurm_commands.hpp"
#include "io/command/command.hpp"
#include "io/input_error.hpp"
#include "io/system/machine.hpp"
#include "io/system/process.hpp"
#include "io/text/strings.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using io::environment;

Path agents_folder() { return home() / "agents"; }

std::string step_name(const Cluster& cluster) { return "litebed-" + cluster.id; }

/// The step that the agents run in.
std::optional<SlurmStep> running_step(const Cluster& cluster, const Notify& notify) {
  // Version 0.1 gave all steps one name, and noted the number in a file.
  const Path noted = agents_folder() / "step";
  for (const SlurmStep& step : SlurmCommands(notify).running_steps()) {
    if (step.name == step_name(cluster) || (fs::exists(noted) && step.id == io::read_file(noted)))
      return step;
  }
  return std::nullopt;
}

/// Whether the node's agent holds the lock in its folder.
bool has_running_agent(const std::string& node) {
  return agent::running_agent(agents_folder() / node).has_value();
}

void launch(const Cluster& cluster, std::size_t nodes) {
  write_bundle(agents_folder() / ".bundle");
  // --overlap leaves the allocation usable for the user's other steps, and one agent's end ends no other.
  const std::vector<std::string> command{"srun",
                                         "--job-name=" + step_name(cluster),
                                         fmt::format("--nodes={}", nodes),
                                         fmt::format("--ntasks={}", nodes),
                                         "--ntasks-per-node=1",
                                         "--whole",
                                         "--overlap",
                                         "--no-kill",
                                         "--kill-on-bad-exit=0",
                                         "--wait=0",
                                         "--label",
                                         "--chdir=/",
                                         "/bin/sh",
                                         agents_folder() / ".bundle/litebed",
                                         "agent",
                                         agents_folder(),
                                         "--slurm-task"};
  detach(agents_folder() / "srun.log", [&](const std::function<void()>& /*ready*/) {
    ::execvp("srun", io::null_terminated(command).data());
    io::throw_errno("cannot run srun");
  });
}

std::string explain_absence(const Cluster& cluster, const std::vector<std::string>& missing) {
  std::vector<std::string> unreachable;
  std::vector<std::string> not_started;
  for (const std::string& node : missing) {
    if (has_running_agent(node)) {
      unreachable.push_back(endpoint_of(cluster.find(node)->self).name);
    } else {
      not_started.push_back(node);
    }
  }
  if (not_started.empty()) {
    return fmt::format(
        "an agent runs on {}, but cannot be reached there; open that port between the nodes, or "
        "choose others with --ports",
        io::some_of(unreachable));
  }
  const std::string lead = fmt::format("no agent has started on {}. ", io::some_of(not_started));
  const std::string log = io::read_file(agents_folder() / "srun.log");
  if (log.empty()) return lead + "Slurm may be holding the step back";
  const bool misses_files =
      log.find("No such file") != std::string::npos || log.find("cannot open") != std::string::npos;
  return lead + "srun says: " + io::CommandResult{{}, log}.error_summary() +
         (misses_files ? ". The nodes have to share " + home().string() : "");
}

void await_step(const Cluster& cluster, const std::vector<std::string>& nodes, const Notify& notify) {
  std::vector<std::string> missing = nodes;
  agent::WaitNotice notice(notify, "join the cluster");
  for (int tries = 0; tries < 10; ++tries, notice.waiting_for(missing)) {
    try {
      missing = await_agents(*cluster.connect({}), nodes, 3s);
      if (missing.empty()) return;
    } catch (const agent::Unreachable&) {
      // The step may take a while to start.
    }
  }
  throw agent::Unreachable(explain_absence(cluster, missing));
}

}  // namespace

void deploy_with_slurm(agent::PortRange ports, std::optional<Time> grace, const Notify& notify) {
  const std::vector<SlurmNode> nodes = SlurmCommands(notify).allocated_nodes();
  std::vector<std::string> names;
  names.reserve(nodes.size());
  for (const SlurmNode& node : nodes) names.push_back(node.name);
  Cluster cluster = Cluster::open("slurm", grace);
  if (io::is_mounted_noexec(home())) {
    throw InputError(fmt::format(
        "{} is mounted noexec; set $LITEBED_HOME to another folder that the nodes share", home().string()));
  }
  if (const auto step = running_step(cluster, notify)) {
    if (!step->is_in_this_allocation()) {
      throw InputError(
          fmt::format("the cluster already runs as Slurm step {}; run `litebed teardown` first, or set "
                      "another $LITEBED_HOME",
                      step->id));
    }
    // The addresses are not compared: a node may know itself by another than its peers do.
    const auto is_as_before = [&](const std::string& node) {
      return cluster.find(node) != nullptr && cluster.find(node)->self.port == ports.first;
    };
    if (!std::all_of(names.begin(), names.end(), is_as_before))
      throw InputError("the agents already run, on other nodes or ports; run `litebed teardown` first");
    const auto needs_restart = [&](const std::string& node) {
      return is_outdated(agents_folder() / node, cluster.grace_seconds);
    };
    if (std::none_of(names.begin(), names.end(), needs_restart)) return await_step(cluster, names, notify);
  }
  remove_slurm_step(cluster, notify);
  for (const SlurmNode& node : nodes)
    cluster.add_or_replace({{node.name, node.address, ports.first}, agents_folder() / node.name});
  cluster.save();
  for (const SlurmNode& node : nodes)
    write_agent_folder(agents_folder() / node.name,
                       cluster.settings_for(node.name, ports.last, 0, node.memory), Cluster::key());
  launch(cluster, nodes.size());
  await_step(cluster, names, notify);
}

Path prepare_slurm_task(const Path& agents) {
  if (environment("SLURMD_NODENAME").empty())
    throw InputError("--slurm-task is for `litebed deploy --slurm`, which runs it through srun");
  Path folder = agents / environment("SLURMD_NODENAME");
  agent::AgentSettings settings = agent::AgentSettings::load(folder);
  settings.cores = io::parse_number(environment("SLURM_CPUS_ON_NODE")).value_or(0);
  // Where Slurm does not schedule memory, it records no grant, but passes the user's request on.
  if (settings.memory == 0) {
    const auto mebibytes = [](const char* variable) {
      return io::parse_number(environment(variable)).value_or(0);
    };
    settings.memory = static_cast<std::uint64_t>(std::max(mebibytes("SLURM_MEM_PER_NODE"),
                                                          mebibytes("SLURM_MEM_PER_CPU") * settings.cores))
                      << 20;
  }
  settings.save(folder);
  return folder;
}

void remove_slurm_step(const Cluster& cluster, const Notify& notify) {
  agent::WaitNotice notice(notify, "stop its agent");
  for (int waits = 0;; ++waits, std::this_thread::sleep_for(250ms)) {
    const auto step = running_step(cluster, notify);
    std::vector<std::string> running = cluster.names();
    std::erase_if(running, std::not_fn(has_running_agent));
    if (!step && running.empty()) break;
    if (waits > 120) {
      throw std::runtime_error(step ? "Slurm does not end step " + step->id
                                    : fmt::format("an agent still runs on {}, in no step that squeue shows; "
                                                  "end it with scancel, and try again",
                                                  io::some_of(running)));
    }
    if (step && waits % 40 == 0) SlurmCommands(notify).send(*step, waits == 0 ? "TERM" : "KILL");
    notice.waiting_for(running);
  }
  for (const char* shared : {".bundle", "step", "srun.log"}) fs::remove_all(agents_folder() / shared);
}

}  // namespace litebed::deploy
