#include "agent/protocol/envelope.hpp"

#include <fmt/format.h>

#include "agent/protocol/codec.hpp"
#include "agent/protocol/job_files.hpp"
#include "io/system/digest.hpp"
#include "io/text/strings.hpp"

namespace litebed::agent {
namespace {

/// The member `bytes` of the message's innermost body, or null if that has none.
template <class Message>
std::string* piece_in(Message& message) {
  if constexpr (requires { message.bytes; }) {
    return &message.bytes;
  } else if constexpr (requires { message.body; }) {
    return piece_in(message.body);
  } else if constexpr (requires { std::variant_size<Message>::value; }) {
    return std::visit([](auto& alternative) { return piece_in(alternative); }, message);
  } else {
    return nullptr;
  }
}

std::string checksum_of(std::string_view piece) { return piece.empty() ? "" : io::Digest().add(piece).hex(); }

}  // namespace

void send_message(zmq::socket_t& socket, std::string_view route, ControlMessage message) {
  const std::string text = encode(message);
  const std::string* bytes = piece_in(message);
  const std::string_view piece = bytes == nullptr ? std::string_view() : *bytes;
  const std::string checksum = checksum_of(piece);
  std::vector<std::string_view> frames{kProtocol, text, piece, checksum};
  if (!route.empty()) frames.insert(frames.begin(), route);
  for (const std::string_view& frame : frames) {
    const int flags = ZMQ_DONTWAIT | (&frame == &frames.back() ? 0 : ZMQ_SNDMORE);
    if (TEMP_FAILURE_RETRY(zmq_send(socket.handle(), frame.data(), frame.size(), flags)) < 0) return;
  }
}

std::optional<std::vector<zmq::message_t>> receive_frames(zmq::socket_t& socket) {
  std::vector<zmq::message_t> frames;
  do {
    zmq::message_t frame;
    if (TEMP_FAILURE_RETRY(zmq_msg_recv(frame.handle(), socket.handle(), ZMQ_DONTWAIT)) < 0)
      return std::nullopt;
    frames.push_back(std::move(frame));
  } while (frames.back().more());
  return frames;
}

ControlMessage parse_frames(std::span<const zmq::message_t> frames) {
  const std::string_view protocol = frames.empty() ? "" : frames[0].to_string_view();
  if (protocol != kProtocol && protocol.starts_with("litebed protocol ")) {
    throw ProtocolMismatch(fmt::format(
        "one side speaks {} and the other {}; run `litebed deploy` again to bring all agents to one version",
        io::in_quotes(protocol), io::in_quotes(kProtocol)));
  }
  if (protocol != kProtocol || frames.size() != 4)
    throw std::runtime_error("it is not of litebed's protocol");
  if (frames[2].size() > kPieceSize) throw std::runtime_error("its piece of a file is too large");
  if (frames[1].size() > kMaxMessageSize)
    throw std::runtime_error(fmt::format("it has more than {} MiB", kMaxMessageSize >> 20));
  const std::string_view piece = frames[2].to_string_view();
  if (!piece.empty() && frames[3].to_string_view() != checksum_of(piece))
    throw std::runtime_error("its checksum is wrong");
  auto message = decode<ControlMessage>(frames[1].to_string_view());
  if (std::string* bytes = piece_in(message)) *bytes = piece;
  return message;
}

}  // namespace litebed::agent
