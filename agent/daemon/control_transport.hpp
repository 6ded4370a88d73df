#pragma once

#include <functional>
#include <map>
#include <memory>

#include "agent/protocol/curve_context.hpp"
#include "agent/protocol/envelope.hpp"

namespace boost::asio {
class io_context;
}  // namespace boost::asio

namespace litebed::agent {

/// An agent's control sockets: a ROUTER that receives from clients and peers, and a DEALER to send to each
/// peer. No call waits, and a message that its receiver cannot take is lost. Malformed messages are logged
/// and dropped, and a sender of another protocol version gets a refusal.
class ControlTransport {
 public:
  /// What a handler throws is logged.
  struct Handlers {
    std::function<void(const ReturnAddress&, ClientRequest::Body)> on_request;
    std::function<void(PeerMessage)> on_peer_message;
  };

  /// Listens on `listen_address`, at the port of `self`. The handlers are called once `loop` runs.
  ControlTransport(boost::asio::io_context& loop, const ClusterKey& key, AgentAddress self,
                   const std::string& listen_address, Handlers handlers);
  ~ControlTransport();

  /// With the port that the system chose, if it was 0.
  [[nodiscard]] const AgentAddress& self() const { return self_; }

  /// Adds the peer, or changes its address. A peer that sends a message is added by that.
  void connect(const AgentAddress& peer);
  void disconnect(const std::string& peer) { connections_.erase(peer); }
  /// It fills in `message.from`.
  void send(const std::string& peer, PeerMessage message);
  void reply(const ReturnAddress& client, ClientReply::Body body, bool may_be_behind);
  /// Logs the peers that refuse this agent.
  void log_refusals();

 private:
  struct Connection {
    AgentAddress peer;
    zmq::socket_t socket;
  };
  struct Readiness;

  void receive_soon();
  void receive();
  void dispatch(const std::vector<zmq::message_t>& frames);

  AgentAddress self_;
  Handlers handlers_;
  CurveContext curve_;
  zmq::socket_t listener_;
  std::map<std::string, Connection> connections_;
  std::unique_ptr<Readiness> readiness_;
};

}  // namespace litebed::agent
