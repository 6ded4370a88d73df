#include "agent/client/monitoring.hpp"
#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

class Cancel final : public Command {
 public:
  std::vector<Option> options() override { return {{"ID", &id_, "The job"}}; }

  Status run() override {
    const auto client = connect();
    agent::get_job_details(*client, id_);
    client->ask(agent::CancelJob{id_});
    const agent::JobStatus job = agent::follow_job(*client, id_, true, notice, {});
    print(json ? agent::status_json(job)
               : "Job " + id_ + " is cancelled. The runs that were done can still be fetched.");
    return kDone;
  }

 private:
  std::string id_;
};

const RegisterCommand<Cancel> cancel_command("cancel", kJobsGroup,
                                             "End a job, and discard its runs under way",
                                             "litebed cancel $id");

}  // namespace
}  // namespace litebed::cli
