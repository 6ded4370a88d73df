#include "deploy/slurm.hpp"

#include <sstream>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <netdb.h>
#include <unistd.h>

#include "deploy/bundle.hpp"
#include "deploy/command.hpp"
#include "deploy/daemon.hpp"
#include "io/input_error.hpp"
#include "io/system/machine.hpp"
#include "io/text/strings.hpp"

namespace litebed::deploy {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using io::environment;

Path agents_folder() { return home() / "agents"; }

std::vector<std::string> words_of(const std::vector<std::string>& command) {
  std::istringstream output(run_command(command).require());
  return {std::istream_iterator<std::string>(output), {}};
}

std::string address_of_node(const std::string& node) {
  std::string host = node;
  for (const std::string& word : words_of({"scontrol", "show", "node", node})) {
    if (word.starts_with("NodeAddr=")) host = word.substr(word.find('=') + 1);
  }
  addrinfo* found = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), nullptr, nullptr, &found); error != 0) {
    throw std::runtime_error(fmt::format("cannot find the address of {}: {}", host, ::gai_strerror(error)));
  }
  std::array<char, NI_MAXHOST> address{};
  ::getnameinfo(found->ai_addr, found->ai_addrlen, address.data(), address.size(), nullptr, 0,
                NI_NUMERICHOST);
  ::freeaddrinfo(found);
  return address.data();
}

/// The step that the agents run in, as JOB.STEP; empty if there is none.
std::string running_step() {
  if (!fs::exists(agents_folder() / "step")) return "";
  const std::string step = io::read_file(agents_folder() / "step");
  const auto steps = words_of({"squeue", "--steps", "--noheader", "--me", "--format=%i"});
  return std::count(steps.begin(), steps.end(), step) > 0 ? step : "";
}

void launch(std::size_t nodes) {
  fs::remove_all(agents_folder() / ".bundle");
  write_bundle(agents_folder() / ".bundle");
  // --overlap leaves the allocation usable for the user's other steps, and one agent's end ends no other.
  std::vector<std::string> command{"srun",
                                   "--job-name=litebed",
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
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);
    ::execvp(words[0], words.data());
    io::throw_errno("cannot run srun");
  });
}

double number_in(const char* variable) { return io::parse_number(environment(variable)).value_or(0); }

}  // namespace

Cluster deploy_with_slurm(agent::PortRange ports, std::optional<Time> grace) {
  const std::string job = environment("SLURM_JOB_ID");
  if (job.empty()) throw InputError("--slurm needs an allocation: run it inside salloc or an sbatch script");
  const std::vector<std::string> nodes =
      words_of({"scontrol", "show", "hostnames", environment("SLURM_JOB_NODELIST")});
  Cluster cluster = Cluster::open("slurm", grace);
  std::string step = running_step();
  if (!step.empty() && !step.starts_with(job + ".")) {
    throw InputError(
        fmt::format("the cluster already runs as Slurm step {}; run `litebed teardown` first, or set another "
                    "$LITEBED_HOME",
                    step));
  }
  const std::vector<agent::AgentAddress> before = cluster.addresses();
  for (const std::string& node : nodes)
    cluster.add_or_replace({{node, address_of_node(node), ports.first}, agents_folder() / node});
  if (!step.empty() && cluster.addresses() != before)
    throw InputError("the agents already run, on other nodes or ports; run `litebed teardown` first");
  cluster.save();
  const auto needs_restart = [&](const std::string& node) {
    return is_outdated(agents_folder() / node, cluster.grace_seconds);
  };
  if (!step.empty() && std::any_of(nodes.begin(), nodes.end(), needs_restart)) {
    remove_slurm_step();
    step.clear();
  }
  if (step.empty()) {
    for (const DeployedAgent& deployed : cluster.agents)
      write_agent_folder(deployed.folder, cluster.settings_for(deployed.self.name, ports.last, 0, 0),
                         Cluster::key());
    launch(nodes.size());
  }
  std::vector<std::string> missing = nodes;
  for (int tries = 0; tries < 10 && !missing.empty(); ++tries) {
    try {
      missing = await_agents(*cluster.connect({}), nodes, 3s);
    } catch (const agent::Unreachable&) {
      // The step may take a while to start.
    }
  }
  if (missing.empty()) return cluster;
  throw agent::Unreachable(fmt::format(
      "no agent answers on {}; the nodes have to share {}. srun says: {}", fmt::join(missing, ", "),
      home().string(), CommandResult{{}, io::read_file(agents_folder() / "srun.log")}.error_summary()));
}

Path prepare_slurm_task(const Path& agents) {
  constexpr double kMebibyte = 1 << 20;
  if (environment("SLURMD_NODENAME").empty())
    throw InputError("--slurm-task is for `litebed deploy --slurm`, which runs it through srun");
  Path folder = agents / environment("SLURMD_NODENAME");
  agent::AgentSettings settings = agent::AgentSettings::load(folder);
  settings.cores = number_in("SLURM_CPUS_ON_NODE");
  const double mebibytes =
      std::max(number_in("SLURM_MEM_PER_NODE"), number_in("SLURM_MEM_PER_CPU") * settings.cores);
  settings.memory = static_cast<std::uint64_t>(mebibytes * kMebibyte);
  settings.save(folder);
  if (environment("SLURM_PROCID") == "0")
    io::write_file(agents / "step", environment("SLURM_JOB_ID") + "." + environment("SLURM_STEP_ID"));
  return folder;
}

void remove_slurm_step() {
  for (int waits = 0;; ++waits) {
    const std::string step = running_step();
    if (step.empty()) break;
    if (waits > 120) throw std::runtime_error("Slurm does not end step " + step);
    if (waits % 40 == 0) run_command({"scancel", waits == 0 ? "--signal=TERM" : "--signal=KILL", step});
    std::this_thread::sleep_for(250ms);
  }
  for (const char* shared : {".bundle", "step", "srun.log"}) fs::remove_all(agents_folder() / shared);
}

}  // namespace litebed::deploy
