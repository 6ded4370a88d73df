#include "agent/daemon/agent.hpp"

#include <iostream>

#include "cli/command.hpp"
#include "deploy/daemon.hpp"
#include "deploy/slurm.hpp"
#include "io/input_error.hpp"

namespace litebed::cli {
namespace {

class AgentCommand final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"FOLDER", &folder_, "The agent's folder, as deploy has made it"},
            {"--detach", &detach_, "Start it in the background"},
            {"--stop", &stop_, "End it"},
            {"--install", &install_, "Take settings and key from standard input, and start or restart it"},
            {"--stop-outdated", &stop_outdated_, "Take the same, and end it if --install would restart it"},
            {"--slurm-task", &slurm_task_, "Run the agent of this Slurm node, whose folder is below FOLDER"},
            {"--expect", &expected_, "Fail unless it hears this agent", "NAME"}};
  }

  Status run() override {
    const std::array modes{detach_, stop_, install_, stop_outdated_, slurm_task_, !expected_.empty()};
    if (std::count(modes.begin(), modes.end(), true) > 1) throw InputError("give at most one of the options");
    if (detach_) {
      deploy::start_agent(folder_);
    } else if (stop_) {
      deploy::stop_agent(folder_);
    } else if (install_) {
      deploy::install_agent(folder_, agent::InstallRequest::read(std::cin));
    } else if (stop_outdated_) {
      deploy::stop_agent_unless_current(folder_, agent::InstallRequest::read(std::cin));
    } else if (!expected_.empty()) {
      deploy::check_agent(folder_, expected_);
    } else {
      agent::run_agent(slurm_task_ ? deploy::prepare_slurm_task(folder_) : Path(folder_), [] {});
    }
    return kDone;
  }

 private:
  std::string folder_;
  bool detach_ = false;
  bool stop_ = false;
  bool install_ = false;
  bool stop_outdated_ = false;
  bool slurm_task_ = false;
  std::vector<std::string> expected_;
};

const RegisterCommand<AgentCommand> agent_command("agent", "", "Run a host's agent",
                                                  "litebed agent FOLDER --detach");

}  // namespace
}  // namespace litebed::cli
