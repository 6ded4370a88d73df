#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "cli/connection.hpp"
#include "deploy/cluster_lock.hpp"
#include "deploy/local.hpp"
#include "deploy/remote.hpp"
#include "deploy/slurm.hpp"
#include "io/text/strings.hpp"
#include "jobs/settings/quantities.hpp"

namespace litebed::cli {
namespace {

class Deploy final : public Command {
 public:
  std::vector<Option> options() override {
    return {{"HOSTFILE", &host_file_, "A file with [user@]host[:port] on each line"},
            {"--local", Number{&local_, 1, 64}, "Start N agents on this machine instead", "N"},
            {"--slurm", &slurm_, "Start an agent on each node of this Slurm allocation instead"},
            {"--ports", &ports_, "The hosts' ports; the first is the agent's (7470-7501)", "FIRST-LAST"},
            {"--grace", &grace_,
             "How long a host may be unreachable before its runs are given up (15s); it is kept for later",
             "TIME"},
            {"--dir", &remote_.base, "Where the hosts keep litebed's files (~/.litebed)", "DIR"},
            {"--ssh-config", &remote_.ssh_config,
             "Use this file instead of ~/.ssh/config, for later commands too", "FILE"}};
  }

  Status run() override {
    const std::array ways{host_file_.has_value(), local_.has_value(), slurm_};
    if (std::count(ways.begin(), ways.end(), true) != 1)
      throw InputError("give one of HOSTFILE, --local N and --slurm");
    if (!host_file_ && !(remote_.base + remote_.ssh_config).empty())
      throw InputError("--dir and --ssh-config go only with a HOSTFILE");
    if (local_ && ports_)
      throw InputError("--ports cannot go with --local, whose agents take free ports on loopback");
    const agent::PortRange ports = ports_ ? deploy::parse_ports(*ports_) : deploy::kDefaultPorts;
    if (grace_) {
      remote_.grace = jobs::parse_time(*grace_);
      if (remote_.grace < std::chrono::seconds(2) || remote_.grace > std::chrono::hours(24))
        throw InputError("--grace expects a time from 2s to 24h, but got " + io::in_quotes(*grace_));
    }
    io::catch_interruptions();
    const deploy::ClusterLock lock(notice);
    deploy::HostFailures failures;
    if (host_file_)
      failures = deploy::deploy_remotely(deploy::read_host_file(*host_file_, ports, notice), remote_, notice);
    if (local_) deploy::deploy_locally(*local_, remote_.grace, notice);
    if (slurm_) deploy::deploy_with_slurm(ports, remote_.grace, notice);

    std::vector<agent::AgentAddress> agents = deploy::Cluster::require().addresses();
    std::erase_if(agents, [&](const agent::AgentAddress& listed) { return failures.contains(listed.name); });
    for (const auto& [host, cause] : failures) print_message("error", fmt::format("{}: {}", host, cause));
    if (json) {
      Json addresses = Json::array();
      for (const auto& [name, address, port] : agents)
        addresses.push_back({{"address", address}, {"name", name}, {"port", port}});
      print_json({{"agents", addresses}, {"failed", failures}});
    } else {
      print(fmt::format(
          "The cluster has {} agent{}{}.", agents.size(), agents.size() == 1 ? "" : "s",
          failures.empty()
              ? ""
              : fmt::format("; {} more failed, and running this again tries them anew", failures.size())));
    }
    return failures.empty() ? kDone : agents.empty() ? kUnreachable : kFailed;
  }

 private:
  std::optional<std::string> host_file_;
  std::optional<std::uint64_t> local_;
  bool slurm_ = false;
  std::optional<std::string> ports_;
  std::optional<std::string> grace_;
  deploy::RemoteOptions remote_;
};

const RegisterCommand<Deploy> deploy_command("deploy", kClusterGroup,
                                             "Start a lasting cluster, add hosts to it, or upgrade it",
                                             "litebed deploy hosts.txt");

}  // namespace
}  // namespace litebed::cli
