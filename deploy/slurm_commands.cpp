#include "deploy/slurm_commands.hpp"

#include <algorithm>
#include <iterator>
#include <sstream>

#include "agent/client/wait_notice.hpp"
#include "io/system/addresses.hpp"
#include "io/text/strings.hpp"

namespace litebed::deploy {
namespace {

/// One that other hosts can use, if it has such.
std::string best_address_of(const std::string& host) {
  const std::vector<std::string> addresses = io::resolve(host);
  const auto usable = std::find_if_not(addresses.begin(), addresses.end(), io::is_host_local);
  return usable == addresses.end() ? addresses.front() : *usable;
}

}  // namespace

io::CommandResult SlurmCommands::run(const std::vector<std::string>& command) const {
  // The user's defaults for these commands could filter out our step, or make scancel ask a question.
  io::Variables variables = io::all_variables();
  std::erase_if(variables, [](const auto& variable) {
    return variable.first.starts_with("SQUEUE_") || variable.first.starts_with("SCANCEL_");
  });
  agent::WaitNotice notice(notify_, "answer " + command.front());
  return io::run_command(command, {.variables = variables,
                                   .while_waiting = [&] { notice.waiting_for({"Slurm's controller"}); }});
}

std::vector<std::string> SlurmCommands::words_of(const std::vector<std::string>& command) const {
  std::istringstream output(run(command).require());
  return {std::istream_iterator<std::string>(output), {}};
}

std::string SlurmCommands::address_of_node(const std::string& node) const {
  for (const std::string& word : words_of({"scontrol", "show", "node", node})) {
    if (word.starts_with("NodeAddr=")) return best_address_of(word.substr(word.find('=') + 1));
  }
  return best_address_of(node);
}

std::string SlurmCommands::address_of_controller() const {
  // The line is "SlurmctldHost[0] = NAME" or "SlurmctldHost[0] = NAME(ADDRESS)".
  const std::vector<std::string> words = words_of({"scontrol", "show", "config"});
  const auto key = std::find(words.begin(), words.end(), "SlurmctldHost[0]");
  if (words.end() - key < 3) return "";
  const std::string host = key[2].substr(key[2].find('(') + 1);
  return best_address_of(host.substr(0, host.find(')')));
}

std::map<std::string, std::uint64_t> SlurmCommands::granted_memory() const {
  // The lines are "Nodes=LIST CPU_IDs=... Mem=MEBIBYTES ...".
  std::map<std::string, std::uint64_t> bytes;
  std::string list;
  for (const std::string& word :
       words_of({"scontrol", "--details", "show", "job", io::environment("SLURM_JOB_ID")})) {
    if (word.starts_with("Nodes=")) list = word.substr(word.find('=') + 1);
    if (list.empty() || !word.starts_with("Mem=")) continue;
    for (const std::string& node : words_of({"scontrol", "show", "hostnames", std::exchange(list, {})}))
      bytes[node] = static_cast<std::uint64_t>(io::parse_number(word.substr(word.find('=') + 1)).value_or(0))
                    << 20;
  }
  return bytes;
}

std::vector<SlurmNode> SlurmCommands::allocated_nodes() const {
  if (io::environment("SLURM_JOB_ID").empty())
    throw InputError("--slurm needs an allocation: run it inside salloc or an sbatch script");
  std::vector<SlurmNode> nodes;
  std::map<std::string, std::uint64_t> memory = granted_memory();
  std::string elsewhere;
  for (const std::string& name :
       words_of({"scontrol", "show", "hostnames", io::environment("SLURM_JOB_NODELIST")})) {
    nodes.push_back({name, address_of_node(name), memory[name]});
    if (!io::is_host_local(nodes.back().address)) elsewhere = nodes.back().address;
  }
  // A node whose name maps to loopback is this machine.
  for (SlurmNode& node : nodes) {
    if (!io::is_host_local(node.address)) continue;
    if (elsewhere.empty()) elsewhere = address_of_controller();
    if (elsewhere.empty() || io::is_host_local(elsewhere)) break;
    const std::string own = io::own_address_toward(elsewhere);
    if (own.empty())
      throw std::runtime_error("the name of " + node.name + " maps to " + node.address +
                               " here, and there is no route to " + elsewhere);
    node.address = own;
  }
  return nodes;
}

bool SlurmStep::is_in_this_allocation() const {
  const std::string job = id.substr(0, id.find_first_of(".+"));
  return job == io::environment("SLURM_JOB_ID") ||
         job == io::environment("SLURM_ARRAY_JOB_ID") + "_" + io::environment("SLURM_ARRAY_TASK_ID");
}

void SlurmCommands::send(const SlurmStep& step, const std::string& signal) const {
  run({"scancel", "--signal=" + signal, step.id});
}

std::vector<SlurmStep> SlurmCommands::running_steps() const {
  // Without --all, hidden partitions are left out.
  std::istringstream lines(
      run({"squeue", "--steps", "--all", "--noheader", "--me", "--format=%i %j"}).require());
  std::vector<SlurmStep> steps;
  for (SlurmStep step; lines >> step.id && std::getline(lines, step.name);)
    steps.push_back({step.id, std::string(io::trimmed(step.name))});
  return steps;
}

}  // namespace litebed::deploy
