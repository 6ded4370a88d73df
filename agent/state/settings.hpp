#pragma once

#include <iosfwd>
#include <vector>

#include <litebed/units.hpp>

#include "agent/protocol/agent_address.hpp"
#include "agent/protocol/cluster_key.hpp"

namespace litebed::agent {

/// An agent's configuration, which deploy writes to agent.json in the agent's folder.
struct AgentSettings {
  /// Its port is the first of the range. With 0 the system chooses all ports, and the agent saves its own
  /// here.
  AgentAddress self;
  /// Workers take the ports after the agent's, up to this one. 0 lets the system choose.
  std::uint16_t last_port = 0;
  /// The agents to contact first. It learns of the others from them.
  std::vector<AgentAddress> seeds{};
  /// What the mapping may count on. 0 stands for all that the host has.
  double cores = 0;
  std::uint64_t memory = 0;
  /// 0 stands for leader::kDefaultGrace.
  double grace_seconds = 0;
  /// See leader::MemberRecord.
  std::uint64_t enrollment = 0;

  [[nodiscard]] Time grace() const;

  /// Its own address, or the wildcard address if that is not one of this host's, as behind a NAT.
  [[nodiscard]] std::string listen_address() const;

  static AgentSettings load(const Path& folder);
  void save(const Path& folder) const;

  friend bool operator==(const AgentSettings&, const AgentSettings&) = default;
};

/// What deploy sends to `litebed agent --install` on a host, as JSON on standard input.
struct InstallRequest {
  AgentSettings settings;
  /// The cluster's secret key.
  std::string key;

  static InstallRequest read(std::istream& input);
  [[nodiscard]] std::string to_json() const;
};

inline Path key_file(const Path& folder) { return folder / "cluster.key"; }
/// It exists from when the folder's agent is stopped on request until the next one starts. That one then
/// knows, even if the first could not record it.
inline Path retirement_file(const Path& folder) { return folder / "retired"; }
inline Path agent_log(const Path& folder) { return folder / "agent.log"; }

}  // namespace litebed::agent
