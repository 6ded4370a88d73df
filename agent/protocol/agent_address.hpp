#pragma once

#include "agent/protocol/json_form.hpp"

namespace litebed::agent {

/// Where an agent listens.
struct AgentAddress {
  std::string name;
  std::string address;
  std::uint16_t port = 0;

  friend bool operator==(const AgentAddress&, const AgentAddress&) = default;
};

LITEBED_FIELDS(AgentAddress, name, address, port)

}  // namespace litebed::agent
