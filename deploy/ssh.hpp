// The system's `ssh`, with the user's configuration. Host keys are checked as that says.
#pragma once

#include "deploy/cluster.hpp"
#include "deploy/command.hpp"

namespace litebed::deploy {

/// Runs a one-line `sh` script on a host, with `arguments` as $1, $2, ... Returns its output, or throws why
/// it failed.
std::string run_remotely(const Cluster& cluster, const SshLogin& login, const std::string& script,
                         const std::vector<std::string>& arguments, const Path& input = "/dev/null");

/// SSH port forwardings to agents whose ports cannot be reached from here. Each local end is a Unix socket in
/// a private folder. The `ssh` processes end with this object.
class SshTunnels {
 public:
  explicit SshTunnels(Cluster cluster) : cluster_(std::move(cluster)) {}

  /// Replaces the open tunnels by some to the next few hosts, and returns their endpoints once one is ready.
  std::vector<std::string> open_next();

 private:
  Cluster cluster_;
  std::size_t next_agent_ = 0;
  std::optional<io::TemporaryFolder> folder_;
  std::vector<io::ChildProcess> processes_;
};

}  // namespace litebed::deploy
