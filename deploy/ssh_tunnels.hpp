#pragma once

#include "deploy/ssh.hpp"

namespace litebed::deploy {

/// SSH port forwardings to agents whose ports cannot be reached from here. Each local end is a Unix socket in
/// a private folder. The `ssh` processes end with this object.
class SshTunnels final : public agent::Tunnels {
 public:
  SshTunnels(Cluster cluster, Notify notify) : cluster_(std::move(cluster)), notify_(std::move(notify)) {}

  std::vector<agent::Endpoint> open_next() override;
  [[nodiscard]] std::string failures() const override;

 private:
  struct Tunnel {
    const DeployedAgent* agent;
    /// Its sockets and its log have this path with a suffix.
    std::string stem;
    io::ChildProcess master;
    /// At most one of these is set; neither while `ssh` logs in.
    bool is_ready = false;
    std::string failure{};
  };

  void start_masters();
  static void advance(Tunnel& tunnel);

  Cluster cluster_;
  Notify notify_;
  std::size_t next_agent_ = 0;
  std::optional<Ssh> ssh_;
  std::optional<io::TemporaryFolder> folder_;
  std::vector<Tunnel> tunnels_;
  /// Why `ssh` could not even be started.
  std::string start_failure_;
};

}  // namespace litebed::deploy
