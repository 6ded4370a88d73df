#pragma once

#include <optional>

#include <zmq.hpp>

#include "agent/protocol/json_form.hpp"

namespace litebed::agent {

/// The first frame of every message to or from an agent. A refusal has the same form in every protocol.
inline constexpr std::string_view kProtocol = "litebed protocol 1";

/// Files travel in pieces of this size.
inline constexpr std::size_t kPieceSize = 1 << 20;

inline constexpr std::size_t kMaxMessageSize = 64 << 20;

struct Envelope {
  Fields fields;
  /// A piece of a file. It is sent with a checksum.
  std::string bytes{};
};

/// Never waits. `route` is the receiver's on a ROUTER socket, and empty on a DEALER. False if it was not
/// sent.
bool post(zmq::socket_t& socket, const std::string& route, const Envelope& envelope);

/// The frames of the next message, if one is there.
std::optional<std::vector<zmq::message_t>> take_frames(zmq::socket_t& socket);

class ProtocolMismatch : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// Throws OtherProtocol, or another exception if the frames are malformed.
Envelope open_envelope(std::span<const zmq::message_t> frames);

}  // namespace litebed::agent
