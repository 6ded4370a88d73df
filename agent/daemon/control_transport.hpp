#pragma once

#include <map>

#include "agent/protocol/agent_address.hpp"
#include "agent/protocol/curve_context.hpp"
#include "agent/protocol/envelope.hpp"

namespace litebed::agent {

/// An agent's sockets: one that all talk to, and one to each peer. Nothing here waits, and a message that a
/// peer cannot take is lost.
class ControlTransport {
 public:
  struct Incoming {
    /// For reply().
    std::string route;
    /// The agent that sent it; empty for a client.
    std::string peer;
    Envelope envelope;
  };

  /// Listens on `listen_address`, at the port of `self`.
  ControlTransport(const ClusterKey& key, AgentAddress self, const std::string& listen_address);

  [[nodiscard]] const AgentAddress& self() const { return self_; }
  /// Becomes readable when has_input() may have changed.
  [[nodiscard]] int descriptor() const { return listener_.get(zmq::sockopt::fd); }
  [[nodiscard]] bool has_input() const { return (listener_.get(zmq::sockopt::events) & ZMQ_POLLIN) != 0; }

  void introduce(const AgentAddress& peer);
  void send(const std::string& peer, Envelope envelope);
  void reply(const std::string& route, const Envelope& envelope) { post(listener_, route, envelope); }
  /// Malformed messages are logged and skipped.
  std::optional<Incoming> receive();
  /// Logs the peers that refuse us, and connections that failed in the handshake.
  void log_refusals();

 private:
  struct Line {
    AgentAddress contact;
    zmq::socket_t socket;
  };

  AgentAddress self_;
  CurveContext curve_;
  zmq::socket_t listener_;
  zmq::socket_t failures_;
  std::map<std::string, Line> lines_;
};

}  // namespace litebed::agent
