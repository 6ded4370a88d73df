#pragma once

#include <map>
#include <optional>
#include <span>

#include <litebed/units.hpp>

#include "agent/protocol/curve_context.hpp"
#include "agent/protocol/worker_messages.hpp"

namespace litebed::agent {

/// The run cannot go on, through no fault of the job's.
class Disconnected : public std::runtime_error {
 public:
  using runtime_error::runtime_error;
};

/// One seat's connections to the other seats of its run: one to each, never made again. Messages are
/// numbered and queues have no limit, so the transport cannot lose one unnoticed.
class Mesh {
 public:
  enum class Kind : std::uint8_t { hello, ping, letter, ready, pausing, move, state, verdict, bye, farewell };
  struct Message {
    leader::RandomId from;
    Kind kind;
    /// How many pauses the sender has behind it.
    std::uint32_t epoch;
    std::string bytes;
  };

  Mesh(const ClusterKey& key, leader::RandomId self);

  /// Returns the port, or 0 if none is free.
  std::uint16_t listen(const std::string& address, PortRange ports) {
    return curve_.listen(socket_, address, ports);
  }
  /// Connects to the later seats that listen, and greets them. Call it until they are linked().
  void reach_out(const PeerList& roster);
  /// Whether both ends have the connection.
  [[nodiscard]] bool linked(leader::RandomId seat) const {
    return lines_.contains(seat) && lines_.at(seat).linked;
  }

  /// False if there is no connection to it.
  bool send(leader::RandomId to, Kind kind, std::uint32_t epoch = 0, std::string_view bytes = {});
  std::optional<Message> receive();
  /// Returns once a message may have come, or else like io::await_input.
  std::vector<int> wait(Time longest, std::vector<int> descriptors);

 private:
  struct Line {
    bool linked = false;
    std::uint32_t sent = 0;
    std::uint32_t received = 0;
  };

  leader::RandomId self_;
  CurveContext curve_;
  zmq::socket_t socket_;
  std::map<leader::RandomId, Line> lines_;
};

}  // namespace litebed::agent
