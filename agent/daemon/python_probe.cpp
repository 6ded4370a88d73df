#include "agent/daemon/python_probe.hpp"

#include "io/command/command.hpp"
#include "io/text/strings.hpp"

namespace litebed::agent {
namespace {

constexpr Time kQuestionLasts = std::chrono::seconds(2);
/// So that a waiting job starts once the user has installed what was missing.
constexpr Time kRetryAfterFault = std::chrono::seconds(30);

/// Why the imports fail; empty if they do not.
std::string fault_of(const leader::PythonImports& imports, const std::atomic<bool>& give_up) {
  std::vector<std::string> command = io::own_command();
  command.emplace_back("try-python");
  for (const std::string_view module : io::split_at_blanks(imports)) command.emplace_back(module);
  const auto check = [&] {
    if (give_up) throw std::runtime_error("the agent ends");
  };
  try {
    const io::CommandResult result = io::run_command(command, {.while_waiting = check});
    if (result.exit.succeeded()) return "";
    return result.output.empty() ? result.error_summary() : std::string(io::trimmed(result.output));
  } catch (const std::exception& error) {
    return error.what();
  }
}

}  // namespace

void PythonProbe::update(const leader::ClusterNode& node, leader::HostStatus& status, Time now) {
  std::erase_if(asked_at_, [&](const auto& question) { return now - question.second > kQuestionLasts; });
  status.python_asked.clear();
  for (const auto& [imports, time] : asked_at_) status.python_asked.push_back(imports);

  std::set<leader::PythonImports> wanted = node.view().python_wanted();
  wanted.insert(status.python_asked.begin(), status.python_asked.end());
  std::erase_if(trials_, [&](const auto& trial) {
    return !wanted.contains(trial.first) && !trial.second.is_under_way;
  });
  status.python_faults.clear();
  for (const leader::PythonImports& imports : wanted) {
    Trial& trial = trials_[imports];
    if (trial.fault) status.python_faults[imports] = *trial.fault;
    if (!trial.is_under_way && trial.fault != "" && now - trial.begun_at > kRetryAfterFault)
      begin(imports, trial, now);
  }
}

void PythonProbe::begin(const leader::PythonImports& imports, Trial& trial, Time now) {
  trial.is_under_way = true;
  trial.begun_at = now;
  const auto fault = std::make_shared<std::string>();
  pool_.run(
      "python", [this, imports, fault] { *fault = fault_of(imports, is_ending_); },
      [&trial, fault](const std::exception_ptr& /*none*/) {
        trial.is_under_way = false;
        trial.fault = *fault;
      });
}

}  // namespace litebed::agent
