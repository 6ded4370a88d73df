#pragma once

#include <functional>

#include <litebed/units.hpp>

#include "agent/client/wait_notice.hpp"
#include "agent/protocol/curve_context.hpp"
#include "agent/protocol/envelope.hpp"

namespace litebed::agent {

/// No agent answers.
class Unreachable : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// Ctrl-C came while the client waited.
class Interrupted : public std::exception {};

/// An agent could not do what it was asked.
class RequestFailed : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// Where an agent listens.
struct Endpoint {
  /// As ZeroMQ writes it.
  std::string address;
  /// The agent's, for messages.
  std::string name;

  bool operator==(const Endpoint&) const = default;
};

/// Another way to the agents, for when their own ports cannot be reached.
class Tunnels {
 public:
  virtual ~Tunnels() = default;
  /// Replaces the open tunnels by some to the next few hosts, and returns those that are ready. None may be.
  virtual std::vector<Endpoint> open_next() = 0;
  /// What has gone wrong with those, as clauses that each begin with a semicolon.
  [[nodiscard]] virtual std::string failures() const = 0;
};

/// Sends requests to a cluster, one at a time, and waits for the replies. It uses the first agent that
/// answers and is synchronized. It repeats a request at another agent if the reply does not come, or if the
/// agent may be behind and another is not.
class Client {
 public:
  /// `notify` is told of long waits. `tunnels` are tried when no agent answers.
  Client(const ClusterKey& key, std::vector<Endpoint> endpoints, Notify notify = {},
         std::unique_ptr<Tunnels> tunnels = {});

  /// Throws Unreachable, RequestFailed, or an InputError if the request is the user's mistake.
  template <class Request>
  typename Request::Reply ask(Request request) {
    return std::get<typename Request::Reply>(exchange(std::move(request)));
  }

  /// Sends the requests together, and returns the pieces that come within a moment, by the name of their
  /// file. There may be at most kMostAtOnce.
  std::map<std::string, std::string> try_to_read(const std::vector<ReadFile>& requests);
  static constexpr std::size_t kMostAtOnce = 32;

  /// Stops using the current agent. Returns false, and does nothing, if it is the only one left.
  bool exclude_agent();
  /// How often it has chosen an agent.
  [[nodiscard]] std::size_t connections() const { return connections_; }
  /// Sleeps between two polls; throws Interrupted.
  void sleep(Time length) const;
  /// For the last requests after Ctrl-C.
  void ignore_interruption() { interruptible_ = false; }

 private:
  ClientReply::Body exchange(const ClientRequest::Body& request);
  void choose_agent();
  /// How many of the first endpoints are probed at once. The limit on open files may not allow all.
  [[nodiscard]] std::size_t batch_size() const;
  /// Sends Hello to the first batch of endpoints, and keeps the connection to the first agent that is
  /// synchronized and not behind. If there is none, it takes one that may be behind, unless it has an agent
  /// already. After a failure the next batch comes first.
  bool probe_agents(Time timeout, WaitNotice* notice = nullptr);
  bool probe_next_tunnels(WaitNotice& notice);
  /// Whether it has turned to an agent that is not behind. It looks for one at most once a second.
  bool find_better_agent();
  /// A reply to one of the `latest` requests, if one has arrived.
  std::optional<ClientReply> receive_reply(zmq::socket_t& socket, std::size_t latest = 1) const;

  CurveContext curve_;
  std::vector<Endpoint> endpoints_;
  Notify notify_;
  std::unique_ptr<Tunnels> tunnels_;
  Endpoint endpoint_;
  zmq::socket_t socket_;
  std::uint64_t number_ = 0;
  std::size_t connections_ = 0;
  bool interruptible_ = true;
  Time next_search_{};
  /// An endpoint whose agent has refused the key in the last probe.
  std::string has_other_key_;
  /// The message of the last ProtocolMismatch.
  std::string mismatch_;
};

}  // namespace litebed::agent
