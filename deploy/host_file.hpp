#pragma once

#include "deploy/cluster.hpp"
#include "io/input_error.hpp"

namespace litebed::deploy {

inline constexpr agent::PortRange kDefaultPorts{7470, 7501};

/// A line of a host file, or one host of a line with a range.
struct HostEntry {
  std::string name;
  SshLogin login;
  /// Empty for the address at which SSH reaches it.
  std::string address{};
  agent::PortRange ports{};
  /// 0 for all that the host has.
  double cores = 0;
  std::uint64_t memory = 0;
};

/// Each line is `[user@]host[:port]`, and then any of `address=`, `ports=`, `cpu=` and `memory=`. A host may
/// have ranges such as `node[01-16,20]`. `#` starts a comment. `ports` are for the lines that name none.
std::vector<HostEntry> read_host_file(const Path& path, agent::PortRange ports, const Notify& notify);

/// Reads `FIRST-LAST`, or throws an InputError.
agent::PortRange parse_ports(std::string_view text);

}  // namespace litebed::deploy
