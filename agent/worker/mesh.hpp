#pragma once

#include <map>
#include <optional>

#include <litebed/units.hpp>

#include "agent/protocol/curve_context.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "agent/worker/mesh_messages.hpp"

namespace litebed::agent {

/// The run cannot go on, because of the transport and not of the job.
class Disconnected : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// The transport between the instances of a run: one connection to each other instance, which is never
/// reopened. Messages are numbered and queues have no limit, so a message cannot be lost unnoticed.
class Mesh {
 public:
  struct Received {
    leader::InstanceId from;
    MeshMessage message;
  };

  Mesh(const ClusterKey& key, leader::InstanceId self);

  /// Returns the port, or 0 if none is free.
  std::uint16_t listen(const std::string& address, PortRange ports) {
    return curve_.listen(socket_, address, ports);
  }
  /// Connects to the later instances that listen, and sends them a Handshake. Call it until they are
  /// connected().
  void connect(const PeerList& peers);
  /// Whether the Handshake has been sent or received.
  [[nodiscard]] bool connected(leader::InstanceId peer) const {
    return connections_.contains(peer) && connections_.at(peer).established;
  }

  /// False if there is no connection to `to`.
  bool send(leader::InstanceId to, MeshMessage message);
  /// Never waits. Malformed messages are logged and skipped; a gap in the numbers throws Disconnected.
  std::optional<Received> receive();
  /// Returns once a message may have arrived, or else like io::await_input.
  std::vector<int> wait(Time longest, std::vector<int> descriptors);

 private:
  struct Connection {
    bool established = false;
    std::uint32_t sent = 0;
    std::uint32_t received = 0;
  };

  leader::InstanceId self_;
  CurveContext curve_;
  zmq::socket_t socket_;
  std::map<leader::InstanceId, Connection> connections_;
};

}  // namespace litebed::agent
