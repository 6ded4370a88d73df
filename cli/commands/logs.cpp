#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "agent/client/monitoring.hpp"
#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

class Logs final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"ID", &id_, "The job"}, {"-f,--follow", &follow_, "Go on until the job has ended"}};
  }

  Status run() override {
    Json lines = Json::array();
    agent::show_logs(*connect(), id_, follow_, notice,
                     [&](std::uint32_t run, const std::string& host, std::string_view line) {
                       json ? lines.push_back({{"host", host}, {"line", line}, {"run", run + 1}})
                            : print(fmt::format("run {} {}: {}", run + 1, host, line));
                     });
    if (json) print_json(lines);
    return kDone;
  }

 private:
  std::string id_;
  bool follow_ = false;
};

const RegisterCommand<Logs> logs_command("logs", kJobsGroup, "Print a job's logs", "litebed logs $id -f");

}  // namespace
}  // namespace litebed::cli
