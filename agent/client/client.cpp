#include "agent/client/client.hpp"

#include <fmt/format.h>

#include "io/input_error.hpp"
#include "io/system/interruption.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;
using srouter::local_time;

constexpr Time kFirstPatience = 3s;
/// Once it has been in touch, it sits out a restart of the agents, or the network coming back after sleep.
constexpr Time kLaterPatience = 60s;

void await_messages(std::span<zmq::socket_t> sockets) {
  std::vector<zmq_pollitem_t> items;
  for (zmq::socket_t& socket : sockets) items.push_back({socket.handle(), 0, ZMQ_POLLIN, 0});
  zmq_poll(items.data(), static_cast<int>(items.size()), 50);
}

}  // namespace

Client::Client(const ClusterKey& key, std::vector<std::string> endpoints,
               std::function<std::vector<std::string>()> detour)
    : curve_(key), endpoints_(std::move(endpoints)), detour_(std::move(detour)) {}

void Client::rest(Time length) const {
  if (length > 0ms) io::nap(length);
  if (heeds_interruption_ && io::interrupted()) throw Interrupted();
}

std::optional<Envelope> Client::take_answer(zmq::socket_t& socket) const {
  while (const auto frames = take_frames(socket)) {
    Envelope answer = open_envelope(*frames);
    if (answer.fields.value("number", Fields()) == number_) return answer;
  }
  return std::nullopt;
}

bool Client::greet_all(Time patience) {
  const Envelope hello{{{"ask", "hello"}, {"number", ++number_}}};
  std::vector<zmq::socket_t> sockets;
  for (const std::string& endpoint : endpoints_) {
    curve_.connect(sockets.emplace_back(curve_.open(zmq::socket_type::dealer)), endpoint);
    post(sockets.back(), "", hello);
  }
  for (Time deadline = local_time() + patience; local_time() < deadline; await_messages(sockets)) {
    rest(0ms);
    for (std::size_t index = 0; index < sockets.size(); ++index) {
      try {
        const auto answer = take_answer(sockets[index]);
        if (answer && answer->fields.value("informed", false)) {
          endpoint_ = endpoints_[index];
          socket_ = std::move(sockets[index]);
          return true;
        }
        if (!answer) continue;
        // It has only just started, and does not know the others' state yet.
        deadline = local_time() + patience;
        rest(10ms);
        post(sockets[index], "", hello);
      } catch (const ProtocolMismatch& error) {
        mismatch_ = error.what();
      }
    }
  }
  return false;
}

void Client::choose_agent() {
  const Time deadline = local_time() + (turns_ == 0 || !heeds_interruption_ ? 0s : kLaterPatience);
  do {
    bool found = greet_all(kFirstPatience);
    if (!found && detour_ && mismatch_.empty()) {
      const std::vector<std::string> others = detour_();
      for (const std::string& other : others) {
        if (std::count(endpoints_.begin(), endpoints_.end(), other) == 0) endpoints_.push_back(other);
      }
      found = !others.empty() && greet_all(kFirstPatience);
    }
    if (found) return static_cast<void>(++turns_);
  } while (local_time() < deadline);
  if (!mismatch_.empty()) throw Unreachable("the agents refuse this litebed: " + mismatch_);
  throw Unreachable(
      fmt::format("no agent answers at {}{}: they are down or out of reach, or have another key",
                  fmt::join(std::span(endpoints_).first(std::min<std::size_t>(3, endpoints_.size())), ", "),
                  endpoints_.size() > 3 ? ", ..." : ""));
}

bool Client::shun_agent() {
  if (endpoints_.size() <= 1) return false;
  std::erase(endpoints_, endpoint_);
  socket_ = {};
  return true;
}

Envelope Client::ask(const Envelope& request) {
  constexpr int kMostTries = 6;
  for (int tries = 1; tries <= kMostTries; ++tries) {
    if (!socket_) choose_agent();
    Envelope numbered = request;
    numbered.fields["number"] = ++number_;
    post(socket_, "", numbered);
    // Each try waits longer, for a piece of a file on a slow line.
    for (const Time deadline = local_time() + (1s * (1 << tries)); local_time() < deadline;
         await_messages({&socket_, 1})) {
      rest(0ms);
      auto answer = take_answer(socket_);
      if (!answer) continue;
      if (!answer->fields.contains("error")) return std::move(*answer);
      if (answer->fields.value("mistake", false)) throw InputError(answer->fields["error"]);
      throw RequestFailed(answer->fields["error"]);
    }
    socket_ = {};
  }
  throw Unreachable("the agents greet, but do not answer requests");
}

}  // namespace litebed::agent
