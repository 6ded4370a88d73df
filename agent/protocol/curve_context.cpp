#include "agent/protocol/curve_context.hpp"

#include <csignal>

#include <fmt/format.h>
#include <zmq_addon.hpp>

#include "io/log/log.hpp"

namespace litebed::agent {

std::string tcp_endpoint(const std::string& address, std::uint16_t port) {
  const bool ipv6 = address.find(':') != std::string::npos;
  return fmt::format("tcp://{}:{}", ipv6 ? "[" + address + "]" : address,
                     port == 0 ? "*" : std::to_string(port));
}

CurveContext::CurveContext(ClusterKey key) : key_(std::move(key)), context_(1, 8192) {
  // Without a ZAP handler, CURVE admits anyone who knows the public key.
  zmq::socket_t requests = open(zmq::socket_type::rep);
  requests.bind("inproc://zeromq.zap.01");
  zap_handler_ = std::thread(&CurveContext::authenticate_connections, this, std::move(requests));
}

CurveContext::~CurveContext() {
  context_.shutdown();
  zap_handler_.join();
}

void CurveContext::authenticate_connections(zmq::socket_t requests) const {
  enum Frame : std::size_t { kVersion, kRequest, kDomain, kAddress, kIdentity, kMechanism, kKey };
  sigset_t all;
  sigfillset(&all);
  ::pthread_sigmask(SIG_BLOCK, &all, nullptr);
  std::string ours(32, 0);
  zmq_z85_decode(reinterpret_cast<std::uint8_t*>(ours.data()), key_.public_part().c_str());
  for (;;) {
    try {
      const zmq::multipart_t request(requests);
      const bool known =
          request.size() > kKey && request.peekstr(kMechanism) == "CURVE" && request.peekstr(kKey) == ours;
      if (!known)
        io::log_warning("refused " + request.peekstr(kAddress) + ", which does not have the cluster's key");
      zmq::multipart_t reply;
      for (const std::string& frame :
           std::vector<std::string>{"1.0", request.peekstr(kRequest), known ? "200" : "400", "", "", ""})
        reply.addstr(frame);
      reply.send(requests);
    } catch (const zmq::error_t& error) {
      if (error.num() != EINTR) return;
    }
  }
}

zmq::socket_t CurveContext::open(zmq::socket_type type) {
  zmq::socket_t socket(context_, type);
  socket.set(zmq::sockopt::linger, 0);
  // This also bounds what an unauthenticated peer can make this process allocate during the handshake.
  socket.set(zmq::sockopt::maxmsgsize, std::int64_t{64} << 20);
  socket.set(zmq::sockopt::handshake_ivl, 10'000);
  socket.set(zmq::sockopt::tcp_keepalive, 1);
  return socket;
}

std::uint16_t CurveContext::listen(zmq::socket_t& socket, const std::string& address,
                                   std::uint16_t port) const {
  socket.set(zmq::sockopt::ipv6, address.find(':') != std::string::npos);
  socket.set(zmq::sockopt::curve_server, true);
  socket.set(zmq::sockopt::curve_secretkey, key_.secret());
  socket.set(zmq::sockopt::zap_domain, "litebed");
  try {
    socket.bind(tcp_endpoint(address, port));
  } catch (const zmq::error_t& error) {
    if (error.num() == EADDRINUSE) return 0;
    throw std::runtime_error(fmt::format("cannot listen on {} port {}: {}", address, port, error.what()));
  }
  const std::string bound = socket.get(zmq::sockopt::last_endpoint);
  return static_cast<std::uint16_t>(std::stoul(bound.substr(bound.rfind(':') + 1)));
}

void CurveContext::connect(zmq::socket_t& socket, const std::string& endpoint) const {
  socket.set(zmq::sockopt::ipv6, endpoint.find('[') != std::string::npos);
  socket.set(zmq::sockopt::curve_serverkey, key_.public_part());
  socket.set(zmq::sockopt::curve_publickey, key_.public_part());
  socket.set(zmq::sockopt::curve_secretkey, key_.secret());
  if (TEMP_FAILURE_RETRY(zmq_connect(socket.handle(), endpoint.c_str())) != 0) throw zmq::error_t();
}

}  // namespace litebed::agent
