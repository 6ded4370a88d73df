// Clusters of agents on this machine. They listen on loopback, and share its cores and memory evenly.
#pragma once

#include "deploy/cluster.hpp"
#include "io/system/child_process.hpp"

namespace litebed::deploy {

/// Gives the lasting local cluster its first `count` agents, and starts them as start_local_agents() does.
void deploy_locally(std::size_t count, std::optional<Time> grace, const Notify& notify);
/// Starts the cluster's agents that do not run, and restarts those that run another program or have another
/// grace period.
void start_local_agents(Cluster& cluster, const Notify& notify);

/// The cluster of `litebed run --agents`. Its agents end with this object, or with this process, and leave
/// nothing behind.
class ThrowawayCluster {
 public:
  /// Returns when all know each other, and one leads.
  explicit ThrowawayCluster(std::size_t count);
  ~ThrowawayCluster();

  agent::Client& client() { return *client_; }
  /// A further one, for another thread.
  [[nodiscard]] agent::Client connect() const { return {key_, endpoints_}; }

 private:
  io::TemporaryFolder folder_;
  agent::ClusterKey key_ = agent::ClusterKey::generate();
  std::vector<io::ChildProcess> agents_;
  std::vector<agent::Endpoint> endpoints_;
  std::optional<agent::Client> client_;
};

}  // namespace litebed::deploy
