#include <nlohmann/json.hpp>

#include "cli/connection.hpp"

namespace litebed::cli {
namespace {

class Remove final : public Command {
 public:
  std::vector<Option> options() override { return {{"ID", &ids_, "The jobs"}}; }

  Status run() override {
    const auto client = connect();
    for (const std::string& id : ids_) {
      client->ask(agent::RemoveJob{id});
      if (!json) print("Job " + id + " is removed.");
    }
    if (json) print_json({{"removed", ids_}});
    return kDone;
  }

 private:
  std::vector<std::string> ids_;
};

const RegisterCommand<Remove> remove_command(
    "remove", kJobsGroup, "Delete jobs that have ended, with their results, from all hosts",
    "litebed remove $id");

}  // namespace
}  // namespace litebed::cli
