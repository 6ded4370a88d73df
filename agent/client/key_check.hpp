#pragma once

#include <litebed/units.hpp>

#include "agent/protocol/curve_context.hpp"

namespace litebed::agent {

/// One of the endpoints at which an agent has another key than `curve`; empty if none shows that in time. It
/// gives up as soon as an agent accepts the key.
///
/// Such an agent just closes the connection, as an SSH tunnel to nowhere does too. So a second connection,
/// without encryption, has to show that what listens there is a ZeroMQ socket that wants CURVE.
std::string find_other_key(CurveContext& curve, const std::vector<std::string>& endpoints, Time timeout);

}  // namespace litebed::agent
