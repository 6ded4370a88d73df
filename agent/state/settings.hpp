#pragma once

#include "agent/protocol/agent_address.hpp"
#include "agent/protocol/cluster_key.hpp"

namespace litebed::agent {

/// What an agent is told when it is deployed. It is kept in the agent's folder.
struct AgentSettings {
  /// Its port is the first of the range. With 0 the system chooses all ports, and the agent keeps its own.
  AgentAddress self;
  /// Workers take the ports after the agent's, up to this one. 0 lets the system choose.
  std::uint16_t last_port = 0;
  /// Agents to get in touch with. It learns of the others from them.
  std::vector<AgentAddress> seeds{};
  /// What it offers, where that is not all that it finds; else 0.
  double cores = 0;
  std::uint64_t memory = 0;

  /// Its own address. If that is not this host's, as behind a NAT, then all that the host has.
  [[nodiscard]] std::string listen_address() const;

  static AgentSettings load(const Path& folder);
  void save(const Path& folder) const;
};

LITEBED_FIELDS(AgentSettings, self, last_port, seeds, cores, memory)

inline Path key_file(const Path& folder) { return folder / "cluster.key"; }
inline Path agent_log(const Path& folder) { return folder / "agent.log"; }

/// Reads a file that litebed has stored, and refuses one of a format other than `format`.
Fields load_stored(const Path& file, int format);

}  // namespace litebed::agent
