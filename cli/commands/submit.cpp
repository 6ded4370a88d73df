#include <fmt/format.h>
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
    return job_.with({{"--wait", &wait_, "Return when the job has ended"},
                      {"--resume", &earlier_, "Leave out the runs that these results already have", "DIR"}});
  }

  Status run() override {
    const auto job = job_.open();
    const auto client = connect();
    const std::string id = agent::submit(*client, *job, {.earlier_results = earlier_});
    json ? print_json({{"id", id}}) : print(id);
    if (earlier_)
      notice(
          fmt::format("`litebed fetch {} --resume -o {}` adds the new runs to those results", id, *earlier_));
    return wait_ ? report_job_end(wait_for_job(*client, id)) : kDone;
  }

 private:
  JobOptions job_;
  bool wait_ = false;
  std::optional<std::string> earlier_;
};

const RegisterCommand<Submit> submit_command("submit", kJobsGroup,
                                             "Hand a job to the cluster, and print its id",
                                             "id=$(litebed submit my-job)");

}  // namespace
}  // namespace litebed::cli
