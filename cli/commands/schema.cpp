#include "jobs/spec/schema.hpp"

#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "jobs/job.hpp"

namespace litebed::cli {
namespace {

class Schema final : public Command {
 public:
  std::vector<Option> options() override { return {{"--job", &job_, "Also know this job's plugins", "JOB"}}; }

  Status run() override {
    print(io::json_text(job_ ? jobs::job_schema(jobs::Job(*job_, {}, notice).registry())
                             : jobs::job_schema(jobs::Registry())));
    return kDone;
  }

 private:
  std::optional<std::string> job_;
};

const RegisterCommand<Schema> schema_command("schema", kLocalGroup,
                                             "Print the JSON Schema of job.json, for editors",
                                             "litebed schema > job.schema.json");

}  // namespace
}  // namespace litebed::cli
