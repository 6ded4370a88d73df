#include "cli/connection.hpp"
#include "cli/output_options.hpp"
#include "cli/results_view.hpp"
#include "deploy/fetched_jobs.hpp"

namespace litebed::cli {
namespace {

class Fetch final : public Command {
 public:
  std::vector<Option> options() override { return output_.with({{"ID", &id_, "The job"}}); }

  Status run() override {
    const agent::Fetched fetched =
        deploy::fetch_job(*connect(), id_, output_.folder, output_.if_taken(), notice, RunAnnouncer(0));
    return show_summary(fetched.summary, fetched.folder, json);
  }

 private:
  std::string id_;
  OutputOptions output_;
};

const RegisterCommand<Fetch> fetch_command("fetch", kJobsGroup, "Copy a job's results here",
                                           "litebed fetch $id -o results");

}  // namespace
}  // namespace litebed::cli
