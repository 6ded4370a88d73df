#include <nlohmann/json.hpp>

#include "agent/client/monitoring.hpp"
#include "agent/client/submission.hpp"
#include "cli/connection.hpp"
#include "cli/job_options.hpp"

namespace litebed::cli {
namespace {

class Submit final : public Command {
 public:
  std::vector<Option> options() override {
    return job_.with({{"--wait", &wait_, "Return when the job has ended"}});
  }

  Status run() override {
    const auto job = job_.open();
    const auto client = connect();
    const std::string id = agent::submit(*client, *job);
    json ? print_json({{"id", id}}) : print(id);
    return wait_ ? report_job_end(agent::follow_job(*client, id, true, notice, {})) : kDone;
  }

 private:
  JobOptions job_;
  bool wait_ = false;
};

const RegisterCommand<Submit> submit_command("submit", kJobsGroup,
                                             "Hand a job to the cluster, and print its id",
                                             "id=$(litebed submit my-job)");

}  // namespace
}  // namespace litebed::cli
