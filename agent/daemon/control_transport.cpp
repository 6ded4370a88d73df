#include "agent/daemon/control_transport.hpp"

#include <fmt/format.h>

#include "io/log/log.hpp"

namespace litebed::agent {

ControlTransport::ControlTransport(const ClusterKey& key, AgentAddress self,
                                   const std::string& listen_address)
    : self_(std::move(self)),
      curve_(key),
      listener_(curve_.open(zmq::socket_type::router)),
      failures_(curve_.open(zmq::socket_type::pair)) {
  listener_.set(zmq::sockopt::sndhwm, 64);
  listener_.set(zmq::sockopt::rcvhwm, 256);
  // The socket's own thread would wait for room here.
  failures_.set(zmq::sockopt::rcvhwm, 0);
  zmq_socket_monitor(listener_.handle(), "inproc://failures",
                     ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL);
  // ZeroMQ ends a connection over this limit without a word, so ours is checked first, and is lower.
  listener_.set(zmq::sockopt::maxmsgsize, std::int64_t{2 * kMaxMessageSize});
  failures_.connect("inproc://failures");
  const std::uint16_t port = curve_.listen(listener_, listen_address, {self_.port, self_.port});
  if (port == 0)
    throw std::runtime_error(fmt::format("port {} is in use; choose others with --ports", self_.port));
  self_.port = port;
}

void ControlTransport::introduce(const AgentAddress& peer) {
  if (peer.name == self_.name || (lines_.contains(peer.name) && lines_.at(peer.name).contact == peer)) return;
  zmq::socket_t socket = curve_.open(zmq::socket_type::dealer);
  socket.set(zmq::sockopt::sndhwm, 64);
  // Else TCP's back-off would keep a healed network silent for minutes.
  socket.set(zmq::sockopt::tcp_maxrt, 3000);
  socket.set(zmq::sockopt::connect_timeout, 1000);
  socket.set(zmq::sockopt::reconnect_ivl_max, 500);
  curve_.connect(socket, tcp_endpoint(peer.address, peer.port));
  lines_.insert_or_assign(peer.name, Line{peer, std::move(socket)});
}

void ControlTransport::send(const std::string& peer, Envelope envelope) {
  const auto line = lines_.find(peer);
  if (line == lines_.end()) return;
  envelope.fields["from"] = self_;
  post(line->second.socket, "", envelope);
}

std::optional<ControlTransport::Incoming> ControlTransport::receive() {
  while (const auto frames = take_frames(listener_)) {
    const std::string route = frames->front().to_string();
    const char* address = zmq_msg_gets(frames->back().handle(), "Peer-Address");
    const std::string sender = address == nullptr ? "a peer" : address;
    try {
      Incoming incoming{route, "", open_envelope(std::span(*frames).subspan(1))};
      if (incoming.envelope.fields.contains("from")) {
        const AgentAddress peer = incoming.envelope.fields["from"];
        introduce(peer);
        incoming.peer = peer.name;
      }
      return incoming;
    } catch (const ProtocolMismatch& mismatch) {
      io::log_warning(fmt::format("refused {}: {}", sender, mismatch.what()));
      reply(route, {{{"error", mismatch.what()}}});
    } catch (const std::exception& error) {
      io::log_warning(fmt::format("dropped a message from {}: {}", sender, error.what()));
    }
  }
  return std::nullopt;
}

void ControlTransport::log_refusals() {
  while (take_frames(failures_)) {
    io::log_warning("dropped a connection in its handshake: it had another key, or another protocol");
  }
  for (auto& [name, line] : lines_) {
    while (const auto frames = take_frames(line.socket)) {
      try {
        io::log_warning(
            fmt::format("{} refuses this agent: {}", name, open_envelope(*frames).fields.value("error", "")));
      } catch (const std::exception& error) {
        io::log_warning(fmt::format("{} refuses this agent: {}", name, error.what()));
      }
    }
  }
}

}  // namespace litebed::agent
