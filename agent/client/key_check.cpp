#include "agent/client/key_check.hpp"

#include <cstring>
#include <list>
#include <thread>

#include "agent/protocol/envelope.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {
namespace {

/// Connects again and again, and counts how the handshakes end.
class HandshakeTrial {
 public:
  HandshakeTrial(CurveContext& curve, const std::string& endpoint, bool with_key)
      : socket_(curve.open(zmq::socket_type::dealer)), events_(curve.open(zmq::socket_type::pair)) {
    static std::size_t trials = 0;
    const std::string monitor = "inproc://handshakes-" + std::to_string(++trials);
    // With a limit, ZeroMQ's own thread could block on the monitor socket.
    events_.set(zmq::sockopt::rcvhwm, 0);
    zmq_socket_monitor(socket_.handle(), monitor.c_str(),
                       ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL |
                           ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
    events_.connect(monitor);
    socket_.set(zmq::sockopt::reconnect_ivl, 20);
    socket_.set(zmq::sockopt::ipv6, endpoint.find('[') != std::string::npos);
    with_key ? curve.connect(socket_, endpoint) : socket_.connect(endpoint);
  }
  HandshakeTrial(const HandshakeTrial&) = delete;
  HandshakeTrial& operator=(const HandshakeTrial&) = delete;
  ~HandshakeTrial() { zmq_socket_monitor(socket_.handle(), nullptr, 0); }

  void read_events() {
    while (const auto frames = receive_frames(events_)) {
      std::uint16_t event = 0;
      std::uint32_t detail = 0;
      std::memcpy(&event, frames->front().data(), sizeof event);
      std::memcpy(&detail, frames->front().data<char>() + sizeof event, sizeof detail);
      succeeded = succeeded || event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED;
      failures += event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED ? 0 : 1;
      wants_other_mechanism = wants_other_mechanism || detail == ZMQ_PROTOCOL_ERROR_ZMTP_MECHANISM_MISMATCH;
    }
  }

  bool succeeded = false;
  int failures = 0;
  bool wants_other_mechanism = false;

 private:
  zmq::socket_t socket_;
  zmq::socket_t events_;
};

struct EndpointTrial {
  EndpointTrial(CurveContext& curve, const std::string& where)
      : endpoint(where), with_key(curve, where, true) {}

  std::string endpoint;
  HandshakeTrial with_key;
  std::optional<HandshakeTrial> without_key;
};

}  // namespace

std::string find_other_key(CurveContext& curve, const std::vector<std::string>& endpoints, Time timeout) {
  std::list<EndpointTrial> trials;
  for (const std::string& endpoint : endpoints) trials.emplace_back(curve, endpoint);
  const Time deadline = srouter::local_time() + timeout;
  for (; srouter::local_time() < deadline; std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    for (auto& [endpoint, with_key, without_key] : trials) {
      with_key.read_events();
      if (with_key.succeeded) return "";
      if (with_key.failures < 2) continue;
      if (!without_key) without_key.emplace(curve, endpoint, false);
      without_key->read_events();
      if (without_key->wants_other_mechanism) return endpoint;
    }
  }
  return "";
}

}  // namespace litebed::agent
