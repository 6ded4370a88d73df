#include "agent/daemon/control_transport.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "agent/daemon/asio.hpp"
#include "agent/protocol/overloaded.hpp"
#include "io/log/log.hpp"

namespace litebed::agent {

/// The listener's ZMQ_FD. It signals only that the socket's state may have changed, and any call on the
/// socket, a send too, can consume that signal. So the socket is read until it is empty after each signal and
/// each send.
struct ControlTransport::Readiness {
  /// A duplicate, since Asio closes it.
  asio::posix::stream_descriptor descriptor;
  bool awaited = false;
  bool receive_posted = false;
};

ControlTransport::ControlTransport(asio::io_context& loop, const ClusterKey& key, AgentAddress self,
                                   const std::string& listen_address, Handlers handlers)
    : self_(std::move(self)),
      handlers_(std::move(handlers)),
      curve_(key),
      listener_(curve_.open(zmq::socket_type::router)) {
  listener_.set(zmq::sockopt::sndhwm, 64);
  listener_.set(zmq::sockopt::rcvhwm, 256);
  // ZeroMQ silently closes a connection that exceeds this limit, so it is higher than the one that is logged.
  listener_.set(zmq::sockopt::maxmsgsize, std::int64_t{2 * kMaxMessageSize});
  const std::uint16_t port = curve_.listen(listener_, listen_address, self_.port);
  if (port == 0)
    throw std::runtime_error(fmt::format("port {} is in use; choose others with --ports", self_.port));
  self_.port = port;
  readiness_ = std::make_unique<Readiness>(
      Readiness{{loop, ::fcntl(listener_.get(zmq::sockopt::fd), F_DUPFD_CLOEXEC, 0)}});
  receive_soon();
}

ControlTransport::~ControlTransport() = default;

void ControlTransport::connect(const AgentAddress& peer) {
  if (peer.name == self_.name ||
      (connections_.contains(peer.name) && connections_.at(peer.name).peer == peer))
    return;
  zmq::socket_t socket = curve_.open(zmq::socket_type::dealer);
  socket.set(zmq::sockopt::sndhwm, 64);
  // Otherwise TCP's back-off would keep a healed network silent for minutes.
  socket.set(zmq::sockopt::tcp_maxrt, 3000);
  socket.set(zmq::sockopt::connect_timeout, 1000);
  socket.set(zmq::sockopt::reconnect_ivl_max, 500);
  curve_.connect(socket, tcp_endpoint(peer.address, peer.port));
  connections_.insert_or_assign(peer.name, Connection{peer, std::move(socket)});
}

void ControlTransport::send(const std::string& peer, PeerMessage message) {
  message.from = self_;
  if (const auto connection = connections_.find(peer); connection != connections_.end())
    send_message(connection->second.socket, "", std::move(message));
}

void ControlTransport::reply(const ReturnAddress& client, ClientReply::Body body, bool may_be_behind) {
  if (client.route.empty()) return;
  send_message(listener_, std::string(client.route.begin(), client.route.end()),
               ClientReply{client.number, std::move(body), may_be_behind});
  receive_soon();
}

void ControlTransport::receive_soon() {
  if (std::exchange(readiness_->receive_posted, true)) return;
  asio::post(readiness_->descriptor.get_executor(), [this] {
    readiness_->receive_posted = false;
    receive();
  });
}

void ControlTransport::receive() {
  constexpr int kMaxBatch = 256;  // so that a flood cannot hold up the heartbeats
  for (int count = 0; const auto frames = receive_frames(listener_);) {
    dispatch(*frames);
    if (++count == kMaxBatch) return receive_soon();
  }
  if (std::exchange(readiness_->awaited, true)) return;
  readiness_->descriptor.async_wait(asio::posix::descriptor_base::wait_read,
                                    [this](const AsioError& /*error*/) {
                                      readiness_->awaited = false;
                                      receive_soon();
                                    });
}

void ControlTransport::dispatch(const std::vector<zmq::message_t>& frames) {
  const std::string_view route = frames.front().to_string_view();
  ReturnAddress client{{route.begin(), route.end()}};
  const char* address = zmq_msg_gets(frames.back().handle(), "Peer-Address");
  std::string sender = address == nullptr ? "a peer" : address;
  try {
    std::visit(Overloaded{[&](ClientRequest&& request) {
                            client.number = request.number;
                            handlers_.on_request(client, std::move(request.body));
                          },
                          [&](PeerMessage&& message) {
                            connect(message.from);
                            sender = message.from.name;
                            handlers_.on_peer_message(std::move(message));
                          },
                          [](ClientReply&& /*reply*/) { throw std::runtime_error("it asks nothing"); }},
               parse_frames(std::span(frames).subspan(1)));
  } catch (const ProtocolMismatch& mismatch) {
    io::log_warning(fmt::format("refused {}: {}", sender, mismatch.what()));
    reply(client, Failure{Failure::Cause::agent, mismatch.what()}, false);
  } catch (const std::exception& error) {
    io::log_warning(fmt::format("dropped a message from {}: {}", sender, error.what()));
  }
}

void ControlTransport::log_refusals() {
  // All that a peer ever sends back on a DEALER is a refusal in its own protocol, on which parsing throws.
  for (auto& [name, connection] : connections_) {
    while (const auto frames = receive_frames(connection.socket)) {
      try {
        parse_frames(*frames);
      } catch (const std::exception& error) {
        io::log_warning(fmt::format("{} refuses this agent: {}", name, error.what()));
      }
    }
  }
}

}  // namespace litebed::agent
