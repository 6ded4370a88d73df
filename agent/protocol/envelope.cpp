#include "agent/protocol/envelope.hpp"

#include <fmt/format.h>

#include "io/system/digest.hpp"
#include "io/text/words.hpp"

namespace litebed::agent {

bool post(zmq::socket_t& socket, const std::string& route, const Envelope& envelope) {
  const std::string text = encode(envelope.fields);
  const std::string checksum = envelope.bytes.empty() ? "" : io::Digest().add(envelope.bytes).hex();
  std::vector<std::string_view> frames{kProtocol, text, envelope.bytes, checksum};
  if (!route.empty()) frames.insert(frames.begin(), route);
  for (const std::string_view& frame : frames) {
    const int flags = ZMQ_DONTWAIT | (&frame == &frames.back() ? 0 : ZMQ_SNDMORE);
    if (TEMP_FAILURE_RETRY(zmq_send(socket.handle(), frame.data(), frame.size(), flags)) < 0) return false;
  }
  return true;
}

std::optional<std::vector<zmq::message_t>> take_frames(zmq::socket_t& socket) {
  std::vector<zmq::message_t> frames;
  do {
    zmq::message_t frame;
    if (TEMP_FAILURE_RETRY(zmq_msg_recv(frame.handle(), socket.handle(), ZMQ_DONTWAIT)) < 0)
      return std::nullopt;
    frames.push_back(std::move(frame));
  } while (frames.back().more());
  return frames;
}

Envelope open_envelope(std::span<const zmq::message_t> frames) {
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
  Envelope envelope{decode(frames[1].to_string_view()), frames[2].to_string()};
  if (!envelope.bytes.empty() && frames[3].to_string_view() != io::Digest().add(envelope.bytes).hex()) {
    throw std::runtime_error("its checksum is wrong");
  }
  return envelope;
}

}  // namespace litebed::agent
