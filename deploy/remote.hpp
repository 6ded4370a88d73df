// Agents on hosts that are reached by SSH.
//
// On a host, all is below BASE/CLUSTER-ID: bundles/DIGEST, and hosts/NAME for each agent, so that hosts can
// share a home folder.
#pragma once

#include "deploy/remote_hosts.hpp"

namespace litebed::deploy {

struct RemoteOptions {
  /// On the hosts; empty for .litebed in the home folder. A host keeps the folder that it has.
  std::string base;
  std::string ssh_config;
  std::optional<Time> grace;
};

/// Starts, upgrades or leaves alone the agent on each host, and checks that all reach each other. An upgrade
/// first copies to all hosts, then stops all old agents, and then starts the new ones, so no run mixes two
/// versions. The failure of a host that had an agent says what runs there now.
HostFailures deploy_remotely(const std::vector<HostEntry>& entries, const RemoteOptions& options,
                             const Notify& notify);

/// Stops the agents, and removes their folders.
HostFailures remove_remotely(const Cluster& cluster, const Notify& notify);

}  // namespace litebed::deploy
