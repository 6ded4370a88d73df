#include "deploy/teardown.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/connection.hpp"
#include "deploy/cluster_lock.hpp"

namespace litebed::cli {
namespace {

class Teardown final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"--discard", &discard_, "Do not save the results that were never fetched"}};
  }

  Status run() override {
    io::catch_interruptions();
    std::optional<deploy::ClusterLock> lock;
    if (deploy::Cluster::load()) lock.emplace(notice);
    const auto cluster = deploy::Cluster::load();
    const deploy::HostFailures failures =
        cluster ? deploy::tear_down(*cluster, discard_, notice) : deploy::HostFailures{};
    for (const auto& [host, cause] : failures) print_message("error", fmt::format("{}: {}", host, cause));
    if (json) {
      print_json({{"failed", failures}});
    } else {
      print(!cluster           ? "There is no cluster."
            : failures.empty() ? "The cluster is gone."
                               : "Some hosts are left; `litebed teardown --discard` tries them again.");
    }
    return failures.empty() ? kDone : kUnreachable;
  }

 private:
  bool discard_ = false;
};

const RegisterCommand<Teardown> teardown_command("teardown", kClusterGroup,
                                                 "Stop the cluster, and remove what deploy made",
                                                 "litebed teardown");

}  // namespace
}  // namespace litebed::cli
