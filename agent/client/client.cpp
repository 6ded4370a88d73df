#include "agent/client/client.hpp"

#include <fmt/format.h>

#include "io/input_error.hpp"
#include "io/system/interruption.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;
using srouter::local_time;

constexpr Time kFirstTimeout = 3s;
/// After a first contact, a client waits out a restart of the agents, or the network coming back after sleep.
constexpr Time kReconnectTimeout = 60s;

void await_messages(std::span<zmq::socket_t> sockets) {
  std::vector<zmq_pollitem_t> items;
  for (zmq::socket_t& socket : sockets) items.push_back({socket.handle(), 0, ZMQ_POLLIN, 0});
  zmq_poll(items.data(), static_cast<int>(items.size()), 50);
}

}  // namespace

Client::Client(const ClusterKey& key, std::vector<std::string> endpoints,
               std::function<std::vector<std::string>()> fallback)
    : curve_(key), endpoints_(std::move(endpoints)), fallback_(std::move(fallback)) {}

void Client::sleep(Time length) const {
  if (length > 0ms) io::interruptible_sleep(length);
  if (interruptible_ && io::interrupted()) throw Interrupted();
}

std::optional<ClientReply::Body> Client::receive_reply(zmq::socket_t& socket) const {
  while (const auto frames = receive_frames(socket)) {
    ControlMessage message = parse_frames(*frames);
    auto* reply = std::get_if<ClientReply>(&message);
    if (reply != nullptr && reply->number == number_) return std::move(reply->body);
  }
  return std::nullopt;
}

bool Client::probe_agents(Time timeout) {
  const ClientRequest hello{++number_, Hello{}};
  std::vector<zmq::socket_t> sockets;
  for (const std::string& endpoint : endpoints_) {
    curve_.connect(sockets.emplace_back(curve_.open(zmq::socket_type::dealer)), endpoint);
    send_message(sockets.back(), "", hello);
  }
  for (Time deadline = local_time() + timeout; local_time() < deadline; await_messages(sockets)) {
    sleep(0ms);
    for (std::size_t index = 0; index < sockets.size(); ++index) {
      try {
        const auto answer = receive_reply(sockets[index]);
        if (answer && std::get<HelloReply>(*answer).synchronized) {
          endpoint_ = endpoints_[index];
          socket_ = std::move(sockets[index]);
          return true;
        }
        if (!answer) continue;
        // It has only just started, and does not know the others' state yet.
        deadline = local_time() + timeout;
        sleep(10ms);
        send_message(sockets[index], "", hello);
      } catch (const ProtocolMismatch& error) {
        mismatch_ = error.what();
      }
    }
  }
  return false;
}

void Client::choose_agent() {
  const Time deadline = local_time() + (connections_ == 0 || !interruptible_ ? 0s : kReconnectTimeout);
  do {
    bool found = probe_agents(kFirstTimeout);
    if (!found && fallback_ && mismatch_.empty()) {
      const std::vector<std::string> others = fallback_();
      for (const std::string& other : others) {
        if (std::count(endpoints_.begin(), endpoints_.end(), other) == 0) endpoints_.push_back(other);
      }
      found = !others.empty() && probe_agents(kFirstTimeout);
    }
    if (found) return static_cast<void>(++connections_);
  } while (local_time() < deadline);
  if (!mismatch_.empty()) throw Unreachable("the agents refuse this litebed: " + mismatch_);
  throw Unreachable(
      fmt::format("no agent answers at {}{}: they are down or out of reach, or have another key",
                  fmt::join(std::span(endpoints_).first(std::min<std::size_t>(3, endpoints_.size())), ", "),
                  endpoints_.size() > 3 ? ", ..." : ""));
}

bool Client::exclude_agent() {
  if (endpoints_.size() <= 1) return false;
  std::erase(endpoints_, endpoint_);
  socket_ = {};
  return true;
}

ClientReply::Body Client::exchange(const ClientRequest::Body& request) {
  constexpr int kMaxTries = 6;
  for (int tries = 1; tries <= kMaxTries; ++tries) {
    if (!socket_) choose_agent();
    send_message(socket_, "", ClientRequest{++number_, request});
    // Each try waits longer, for a piece of a file on a slow line.
    for (const Time deadline = local_time() + (1s * (1 << tries)); local_time() < deadline;
         await_messages({&socket_, 1})) {
      sleep(0ms);
      auto answer = receive_reply(socket_);
      if (!answer) continue;
      const auto* failure = std::get_if<Failure>(&*answer);
      if (failure == nullptr) return std::move(*answer);
      if (failure->cause == Failure::Cause::user_input) throw InputError(failure->message);
      throw RequestFailed(failure->message);
    }
    socket_ = {};
  }
  throw Unreachable("the agents greet, but do not answer requests");
}

bool speaks_other_protocol(const ClusterKey& key, const AgentAddress& agent) {
  CurveContext curve(key);
  zmq::socket_t socket = curve.open(zmq::socket_type::dealer);
  curve.connect(socket, tcp_endpoint(agent.address, agent.port));
  send_message(socket, "", ClientRequest{0, Hello{}});
  for (const Time deadline = local_time() + kFirstTimeout; local_time() < deadline;
       await_messages({&socket, 1})) {
    if (const auto frames = receive_frames(socket)) return frames->front().to_string_view() != kProtocol;
  }
  return false;
}

}  // namespace litebed::agent
