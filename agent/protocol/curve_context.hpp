#pragma once

#include <thread>

#include <zmq.hpp>

#include "agent/protocol/cluster_key.hpp"

namespace litebed::agent {

struct PortRange {
  /// 0 lets the system choose.
  std::uint16_t first = 0;
  std::uint16_t last = 0;
};

std::string tcp_endpoint(const std::string& address, std::uint16_t port);

/// The only way to a socket: each one is encrypted, and talks only to holders of the cluster's key.
/// It must outlive its sockets.
class CurveContext {
 public:
  explicit CurveContext(ClusterKey key);
  ~CurveContext();

  zmq::socket_t open(zmq::socket_type type);
  /// Returns the port, or 0 if all of the range are in use.
  std::uint16_t listen(zmq::socket_t& socket, const std::string& address, PortRange ports) const;
  void connect(zmq::socket_t& socket, const std::string& endpoint) const;

 private:
  void admit_holders_of_the_key(zmq::socket_t requests) const;

  ClusterKey key_;
  zmq::context_t context_;
  std::thread doorkeeper_;
};

}  // namespace litebed::agent
