// A ControlMessage on a ZeroMQ socket is four frames: kProtocol, the message as JSON, its piece of a file,
// and that piece's checksum. The last two are empty for a message without a piece.
#pragma once

#include <optional>
#include <span>

#include <zmq.hpp>

#include "agent/protocol/control_messages.hpp"

namespace litebed::agent {

/// The first frame has this form in every version, so that two versions can name each other when they refuse.
inline constexpr std::string_view kProtocol = "litebed protocol 6";

inline constexpr std::size_t kMaxMessageSize = 64 << 20;

/// Never waits: a message that the socket cannot take is lost. `route` is the receiver's routing id on a
/// ROUTER socket, and empty on a DEALER.
void send_message(zmq::socket_t& socket, std::string_view route, ControlMessage message);

/// The frames of the next message, if one has arrived. Never waits.
std::optional<std::vector<zmq::message_t>> receive_frames(zmq::socket_t& socket);

/// The other side speaks another version of the protocol.
class ProtocolMismatch : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// Throws ProtocolMismatch, or another exception if the frames are malformed.
ControlMessage parse_frames(std::span<const zmq::message_t> frames);

}  // namespace litebed::agent
