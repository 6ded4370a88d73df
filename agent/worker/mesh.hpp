#pragma once

#include <deque>
#include <map>

#include <litebed/units.hpp>

#include "agent/protocol/agent_address.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "agent/worker/mesh_messages.hpp"
#include "agent/worker/secure_stream.hpp"

namespace litebed::agent {

/// The run cannot go on, because of the transport and not of the job.
class Disconnected : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// The transport between the instances of a run: one SecureStream to each other instance, which is never
/// reopened once it is established. Queues have no limit, so a message cannot be lost unnoticed.
///
/// It does not use ZeroMQ, whose I/O threads would add two hand-overs to every message. Data therefore moves
/// only during calls of send(), receive() and wait().
class Mesh {
 public:
  struct Received {
    leader::InstanceId from;
    MeshMessage message;
  };

  /// A connection fails when its other end has been unreachable for `timeout`.
  Mesh(ClusterKey key, leader::InstanceId self, Time timeout);
  Mesh(const Mesh&) = delete;
  Mesh& operator=(const Mesh&) = delete;

  /// Returns the port, or 0 if none is free.
  std::uint16_t listen(const std::string& address, PortRange ports);
  /// Connects to the later instances that listen. Call it until they are connected().
  void connect(const PeerList& peers);
  /// Whether both ends can send. The connection may have closed since.
  [[nodiscard]] bool connected(leader::InstanceId peer) const { return established_.contains(peer); }

  /// False if there is no connection to `to`.
  bool send(leader::InstanceId to, MeshMessage message);
  /// Never waits. Throws Disconnected on a malformed message.
  std::optional<Received> receive();
  /// Returns once a message may have arrived, or else like io::await_input.
  std::vector<int> wait(Time longest, std::vector<int> descriptors);

 private:
  struct Connection {
    SecureStream stream;
    /// 0 on an accepted connection until the Handshake names it.
    leader::InstanceId peer = 0;
    bool awaits_room = false;
    bool handshake_sent = false;
    bool handshake_received = false;
    bool established = false;
  };

  void add(io::Descriptor socket, SecureStream::Role role, leader::InstanceId peer);
  void accept();
  /// Serves the sockets that are ready, or become so within `milliseconds`.
  void serve_sockets(int milliseconds);
  void read(Connection& connection);
  /// False if the connection is to be closed.
  bool on_handshake(Connection& connection, std::string_view bytes);
  void establish(Connection& connection);
  void watch_for_room(Connection& connection);
  void close(Connection& connection);

  ClusterKey key_;
  leader::InstanceId self_;
  Time timeout_;
  io::Descriptor epoll_;
  io::Descriptor listener_;
  /// By descriptor.
  std::map<int, Connection> connections_;
  /// Null once the connection has closed.
  std::map<leader::InstanceId, Connection*> established_;
  std::deque<Received> inbox_;
};

}  // namespace litebed::agent
