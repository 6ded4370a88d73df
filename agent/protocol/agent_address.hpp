#pragma once

#include "agent/protocol/json_form.hpp"

namespace litebed::agent {

/// Where an agent listens.
struct Contact {
  std::string name;
  std::string address;
  std::uint16_t port = 0;

  friend bool operator==(const Contact&, const Contact&) = default;
};

LITEBED_FIELDS(Contact, name, address, port)

}  // namespace litebed::agent
