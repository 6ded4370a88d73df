#include "agent/worker/worker.hpp"

#include "cli/command.hpp"

namespace litebed::cli {
namespace {

class WorkerCommand final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"FOLDER", &folder_, "The agent's folder"}, {"ID", &job_, "The job"}};
  }

  Status run() override {
    agent::run_worker(folder_, job_);
    return kDone;
  }

 private:
  std::string folder_;
  std::string job_;
};

const RegisterCommand<WorkerCommand> worker_command("worker", "",
                                                    "Work on a job for the agent on standard input",
                                                    "litebed worker FOLDER ID");

}  // namespace
}  // namespace litebed::cli
