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

}  // namespace litebed::agent
