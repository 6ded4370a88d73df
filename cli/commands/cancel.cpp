#include "agent/client/monitoring.hpp"
#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

class Cancel final : public Command {
 public:
  std::vector<Option> options() override { return {{"ID", &id_, "The job"}}; }

  Status run() override {
    const auto client = connect();
    agent::ask_about_job(*client, id_);
    client->ask(Fields{{"ask", "cancel"}, {"job", id_}});
    const Fields job = agent::follow_job(*client, id_, true, notice, {});
    json ? print_json(job)
         : print("Job " + id_ + " is cancelled. The runs that were done can still be fetched.");
    return kDone;
  }

 private:
  std::string id_;
};

const Listed<Cancel> cancel_listing("cancel", kJobs, "Stop a job", "litebed cancel $id");

}  // namespace
}  // namespace litebed::cli
