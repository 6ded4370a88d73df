#pragma once

#include <cstdint>
#include <string>

namespace litebed::agent {

/// An agent's name, and where it listens.
struct AgentAddress {
  std::string name;
  std::string address;
  std::uint16_t port = 0;

  friend bool operator==(const AgentAddress&, const AgentAddress&) = default;
};

struct PortRange {
  /// 0 lets the system choose.
  std::uint16_t first = 0;
  std::uint16_t last = 0;
};

}  // namespace litebed::agent
