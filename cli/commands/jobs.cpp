#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

std::string local_date(std::time_t time) {
  std::tm local{};
  ::localtime_r(&time, &local);
  return fmt::format("{:%F %R}", local);
}

class Jobs final : public Command {
 public:
  Status run() override {
    const auto client = connect();
    const auto listed = client->ask(agent::ListJobs{}).jobs;
    warn_of_unlisted_jobs(client->ask(agent::ListNodes{}).nodes);
    Table table{{"id", "name", "state", "runs", "submitted", "hosts", "note"}};
    for (const agent::JobStatus& job : listed) {
      const std::vector<std::string>& hosts = job.hosts;
      table.push_back(
          {job.id, job.name, name_of(job.state),
           fmt::format("{}/{}", job.runs_ended - job.runs_cancelled, job.runs),
           local_date(static_cast<std::time_t>(job.submitted)),
           hosts.size() > 3 ? std::to_string(hosts.size()) : fmt::to_string(fmt::join(hosts, ",")),
           job.note});
    }
    json             ? print(agent::status_json(listed))
    : listed.empty() ? print("The cluster has no jobs.")
                     : print(table);
    return kDone;
  }
};

const RegisterCommand<Jobs> jobs_command("jobs", kJobsGroup, "List the cluster's jobs", "litebed jobs");

}  // namespace
}  // namespace litebed::cli
