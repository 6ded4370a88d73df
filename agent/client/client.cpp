#include "agent/client/client.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "agent/client/key_check.hpp"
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
constexpr Time kTimeForBetterAgent = 300ms;
/// If no agent has answered after the first of these, the second goes to finding out whether the key is why.
constexpr Time kTimeBeforeKeyCheck = 400ms;
constexpr Time kTimeForKeyCheck = 900ms;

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

std::optional<ClientReply> Client::receive_reply(zmq::socket_t& socket, std::size_t latest) const {
  while (const auto frames = receive_frames(socket)) {
    ControlMessage message = parse_frames(*frames);
    auto* reply = std::get_if<ClientReply>(&message);
    if (reply != nullptr && number_ - reply->number < latest) return std::move(*reply);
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
  const auto choose = [&](std::size_t index) {
    endpoint_ = endpoints_[index];
    socket_ = std::move(sockets[index]);
    ++connections_;
    return true;
  };
  std::optional<std::size_t> second_best;
  bool key_is_in_doubt = connections_ == 0;
  const Time began = local_time();
  for (Time deadline = began + timeout; local_time() < deadline; await_messages(sockets)) {
    sleep(0ms);
    for (std::size_t index = 0; index < sockets.size(); ++index) {
      try {
        const auto answer = receive_reply(sockets[index]);
        if (!answer) continue;
        key_is_in_doubt = false;
        if (!std::get<HelloReply>(answer->body).synchronized) {
          // It has only just started, and does not know the others' state yet.
          if (!second_best && !socket_) deadline = local_time() + timeout;
          sleep(10ms);
          send_message(sockets[index], "", hello);
        } else if (!answer->may_be_behind) {
          return choose(index);
        } else if (!second_best) {
          second_best = index;
          deadline = std::min(deadline, local_time() + kTimeForBetterAgent);
        }
      } catch (const ProtocolMismatch& error) {
        mismatch_ = error.what();
        key_is_in_doubt = false;
      }
    }
    if (key_is_in_doubt && local_time() > began + kTimeBeforeKeyCheck) {
      key_is_in_doubt = false;
      has_other_key_ = find_other_key(curve_, endpoints_, kTimeForKeyCheck);
      if (!has_other_key_.empty()) deadline = local_time() + 100ms;
    }
  }
  if (!second_best || socket_) return false;
  next_search_ = local_time() + 1s;
  return choose(*second_best);
}

bool Client::find_better_agent() {
  if (endpoints_.size() == 1 || local_time() < next_search_) return false;
  const bool found = probe_agents(kTimeForBetterAgent);
  next_search_ = local_time() + 1s;
  return found;
}

void Client::choose_agent() {
  const Time deadline = local_time() + (connections_ == 0 || !interruptible_ ? 0s : kReconnectTimeout);
  do {
    if (probe_agents(kFirstTimeout)) return;
    if (!fallback_ || !mismatch_.empty() || !has_other_key_.empty()) continue;
    const std::vector<std::string> others = fallback_();
    for (const std::string& other : others) {
      if (std::count(endpoints_.begin(), endpoints_.end(), other) == 0) endpoints_.push_back(other);
    }
    if (!others.empty() && probe_agents(kFirstTimeout)) return;
  } while (local_time() < deadline);
  if (!mismatch_.empty()) throw Unreachable("the agents refuse this litebed: " + mismatch_);
  if (!has_other_key_.empty()) {
    throw Unreachable(
        fmt::format("the key is wrong: the agent at {} has another. Copy cluster.key from the machine that "
                    "deployed the cluster",
                    has_other_key_));
  }
  throw Unreachable(
      fmt::format("no agent answers at {}{}: they are down or out of reach",
                  fmt::join(std::span(endpoints_).first(std::min<std::size_t>(3, endpoints_.size())), ", "),
                  endpoints_.size() > 3 ? ", ..." : ""));
}

std::map<std::string, std::string> Client::try_to_read(const std::vector<ReadFile>& requests) {
  if (!socket_) choose_agent();
  const std::uint64_t first = number_ + 1;
  for (const ReadFile& request : requests) send_message(socket_, "", ClientRequest{++number_, request});
  std::map<std::string, std::string> pieces;
  const Time deadline = local_time() + 1s;
  for (std::size_t replies = 0; replies < requests.size() && local_time() < deadline;) {
    auto reply = receive_reply(socket_, requests.size());
    if (!reply) {
      await_messages({&socket_, 1});
      continue;
    }
    ++replies;
    if (auto* piece = std::get_if<FilePiece>(&reply->body))
      pieces[requests[reply->number - first].position.file] = std::move(piece->bytes);
  }
  return pieces;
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
      if (answer->may_be_behind && find_better_agent()) return exchange(request);
      const auto* failure = std::get_if<Failure>(&answer->body);
      if (failure == nullptr) return std::move(answer->body);
      if (failure->cause == Failure::Cause::user_input) throw InputError(failure->message);
      throw RequestFailed(failure->message);
    }
    socket_ = {};
  }
  throw Unreachable("the agents greet, but do not answer requests");
}

}  // namespace litebed::agent
