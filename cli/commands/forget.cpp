#include <nlohmann/json.hpp>

#include "cli/connection.hpp"
#include "deploy/cluster_lock.hpp"
#include "deploy/teardown.hpp"

namespace litebed::cli {
namespace {

class Forget final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"HOST", &host_, "Its name, as `litebed nodes` lists it"},
            {"--discard", &discard_, "Give up the runs and files that only this host has"}};
  }

  Status run() override {
    io::catch_interruptions();
    const deploy::ClusterLock lock(notice);
    for (const auto& [host, cause] : deploy::forget_host(deploy::Cluster::require(), host_, discard_, notice))
      print_message("warning",
                    "litebed's folder is still on that host, which could not be reached: " + cause);
    json ? print_json({{"forgotten", host_}})
         : print(host_ + " is no longer in the cluster; `litebed deploy` can add it again.");
    return kDone;
  }

 private:
  std::string host_;
  bool discard_ = false;
};

const RegisterCommand<Forget> forget_command("forget", kClusterGroup, "Take a host out of the cluster",
                                             "litebed forget node03");

}  // namespace
}  // namespace litebed::cli
