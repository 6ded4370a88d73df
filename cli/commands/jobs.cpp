#include <fmt/chrono.h>
#include <fmt/format.h>

#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

class Jobs final : public Command {
 public:
  Status run() override {
    const Fields listed = connect()->ask(Fields{{"ask", "jobs"}}).at("jobs");
    Table table{{"id", "name", "state", "runs", "submitted", "hosts", "note"}};
    for (const Fields& job : listed) {
      const std::vector<std::string> hosts = job["hosts"];
      table.push_back(
          {job["id"], job["name"], job["state"], job["runs_ended"].dump() + "/" + job["runs"].dump(),
           fmt::format("{:%F %R}", fmt::localtime(job["submitted"].get<std::time_t>())),
           hosts.size() > 3 ? std::to_string(hosts.size()) : fmt::to_string(fmt::join(hosts, ",")),
           job["note"]});
    }
    json ? print_json(listed) : listed.empty() ? print("The cluster has no jobs.") : print(table);
    return kDone;
  }
};

const Listed<Jobs> jobs_listing("jobs", kJobs, "List the cluster's jobs", "litebed jobs");

}  // namespace
}  // namespace litebed::cli
