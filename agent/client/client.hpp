#pragma once

#include <functional>
#include <map>

#include <litebed/units.hpp>

#include "agent/protocol/curve_context.hpp"
#include "agent/protocol/envelope.hpp"

namespace litebed::agent {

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

/// Talks to a cluster through whichever agent answers first, and turns to another when that one falls silent.
class Client {
 public:
  /// `detour` is called when no agent answers, and returns other endpoints to try.
  Client(const ClusterKey& key, std::vector<std::string> endpoints,
         std::function<std::vector<std::string>()> detour = {});

  /// Throws Unreachable, Refusal, or an InputError if the request is the user's mistake.
  Envelope ask(const Envelope& request);
  Fields ask(const Fields& request) { return ask(Envelope{request}).fields; }

  /// Takes another agent from now on. False if none is left to take.
  bool shun_agent();
  /// Counts how often it has turned to an agent.
  [[nodiscard]] std::size_t turns() const { return turns_; }
  /// Sleeps between two polls; throws Interrupted.
  void rest(Time length) const;
  /// For the last requests after Ctrl-C.
  void ignore_interruption() { heeds_interruption_ = false; }

 private:
  void choose_agent();
  bool greet_all(Time patience);
  std::optional<Envelope> take_answer(zmq::socket_t& socket) const;

  CurveContext curve_;
  std::vector<std::string> endpoints_;
  std::function<std::vector<std::string>()> detour_;
  std::string endpoint_;
  zmq::socket_t socket_;
  std::uint64_t number_ = 0;
  std::size_t turns_ = 0;
  bool heeds_interruption_ = true;
  std::string mismatch_;
};

}  // namespace litebed::agent
