#pragma once

#include <thread>

#include <zmq.hpp>

#include "agent/protocol/cluster_key.hpp"

namespace litebed::agent {

std::string tcp_endpoint(const std::string& address, std::uint16_t port);

/// A ZeroMQ context whose connections are all encrypted with CURVE, and accept only peers that hold the
/// cluster's key. Every control socket comes from one. It must outlive its sockets, and cannot be used
/// after a fork.
class CurveContext {
 public:
  explicit CurveContext(ClusterKey key);
  ~CurveContext();

  zmq::socket_t open(zmq::socket_type type);
  /// Port 0 lets the system choose. Returns the port, or 0 if it is in use.
  std::uint16_t listen(zmq::socket_t& socket, const std::string& address, std::uint16_t port) const;
  void connect(zmq::socket_t& socket, const std::string& endpoint) const;

 private:
  /// Answers ZeroMQ's authentication (ZAP) requests, in a thread of its own, until the context shuts down.
  void authenticate_connections(zmq::socket_t requests) const;

  ClusterKey key_;
  zmq::context_t context_;
  std::thread zap_handler_;
};

}  // namespace litebed::agent
