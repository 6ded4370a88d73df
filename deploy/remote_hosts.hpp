#pragma once

#include <map>

#include "deploy/host_file.hpp"
#include "deploy/ssh.hpp"

namespace litebed::deploy {

/// By host, why it failed.
using HostFailures = std::map<std::string, std::string>;

struct RemoteHost {
  HostEntry entry;
  DeployedAgent deployed;
  bool has_bundle = false;
};

/// The hosts that deploy or teardown works on over SSH, step by step. A host that fails in a step moves to
/// `failures`, and takes no part in later ones.
class RemoteHosts {
 public:
  RemoteHosts(const Cluster& cluster, Notify notify) : ssh_(cluster.ssh_config), notify_(std::move(notify)) {}

  /// Does `work` for the remaining hosts, several at a time. `activity` is as for agent::WaitNotice. Throws
  /// agent::Interrupted after Ctrl-C.
  void for_each(const std::string& activity, const std::function<void(RemoteHost&)>& work);
  /// As Ssh::run(). In the script, $1 is the agent's folder, and $root the cluster's; `arguments` follow.
  std::string run(const RemoteHost& host, const char* script, std::vector<std::string> arguments,
                  const Path& input = "/dev/null", Time timeout = std::chrono::minutes(5)) const;

  std::vector<RemoteHost> remaining;
  HostFailures failures;

 private:
  Ssh ssh_;
  Notify notify_;
};

}  // namespace litebed::deploy
