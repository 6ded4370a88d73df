#pragma once

#include <memory>
#include <optional>

#include "agent/client/client.hpp"
#include "agent/state/settings.hpp"

namespace litebed::deploy {

/// How `ssh` reaches a host.
struct SshLogin {
  /// `[user@]host`
  std::string target;
  /// 0 leaves it to the user's SSH configuration.
  std::uint16_t port = 0;
};

/// An agent that has been deployed.
struct DeployedAgent {
  agent::AgentAddress self;
  /// On its host; a relative path starts at the home folder there.
  std::string folder;
  SshLogin login{};
  /// See leader::MemberRecord.
  std::uint64_t enrollment = 0;
};

/// The lasting cluster that this user has deployed, as stored in cluster.json in home(). An agent is listed
/// here before anything is created on its host, so teardown finds all that deploy made.
struct Cluster {
  /// "local", "ssh" or "slurm".
  std::string kind;
  /// Keeps its folders on the hosts apart from those of other clusters.
  std::string id;
  std::vector<DeployedAgent> agents{};
  std::string ssh_config{};
  /// The agents' ports could not be reached from here when it was deployed.
  bool needs_tunnel = false;
  /// See agent::AgentSettings.
  double grace_seconds = 0;

  static std::optional<Cluster> load();
  /// Throws agent::Unreachable if there is none.
  static Cluster require();
  /// The existing one, or a new one with a new key. Refuses if there is one of another kind. Without `grace`,
  /// it keeps the grace period that it has. The caller holds the ClusterLock.
  static Cluster open(const std::string& kind, std::optional<Time> grace);
  void save() const;
  /// Removes it and its key from home().
  static void forget();

  [[nodiscard]] static agent::ClusterKey key();
  [[nodiscard]] std::vector<std::string> names() const;
  /// Of the agents whose port is known.
  [[nodiscard]] std::vector<agent::AgentAddress> addresses() const;
  /// Null if there is none of that name.
  [[nodiscard]] const DeployedAgent* find(const std::string& name) const;
  /// Adds the agent with a new enrollment, or replaces the one of its name and keeps its enrollment.
  void add_or_replace(DeployedAgent deployed);
  /// For a listed agent, with all others as seeds.
  [[nodiscard]] agent::AgentSettings settings_for(const std::string& name, std::uint16_t last_port,
                                                  double cores, std::uint64_t memory) const;
  /// The client falls back to SSH tunnels if it cannot reach the agents' ports. `notify` is told of long
  /// waits.
  [[nodiscard]] std::unique_ptr<agent::Client> connect(const Notify& notify) const;
};

/// $LITEBED_HOME, or else litebed in the XDG state folder.
Path home();

agent::Endpoint endpoint_of(const agent::AgentAddress& listener);
std::vector<agent::Endpoint> endpoints_of(const std::vector<agent::AgentAddress>& addresses);

/// Waits until the agent that the client talks to sees all these up, and a leader. Returns those that are
/// still missing after `timeout`.
std::vector<std::string> await_agents(agent::Client& client, const std::vector<std::string>& names,
                                      Time timeout, const Notify& notify = {});

}  // namespace litebed::deploy
