#include "agent/client/monitoring.hpp"
#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

class Wait final : public Command {
 public:
  std::vector<Option> options() override { return {{"ID", &id_, "The job"}}; }

  Status run() override {
    const agent::JobStatus job = wait_for_job(*connect(), id_);
    if (json) print(agent::status_json(job));
    return report_job_end(job);
  }

 private:
  std::string id_;
};

const RegisterCommand<Wait> wait_command("wait", kJobsGroup,
                                         "Return when a job has ended, with status 1 unless it is done",
                                         "litebed wait $id");

}  // namespace
}  // namespace litebed::cli
