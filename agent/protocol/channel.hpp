#pragma once

#include <optional>
#include <utility>

#include "agent/protocol/json_form.hpp"
#include "io/system/files.hpp"

namespace litebed::agent {

/// Lines of JSON between a process and its child. Only drain() waits.
class Channel {
 public:
  /// With the other end, for the child.
  static std::pair<Channel, io::Descriptor> open();
  explicit Channel(io::Descriptor socket) : socket_(std::move(socket)) {}

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  /// The other end has gone, and all that it said has been received.
  [[nodiscard]] bool closed() const { return closed_; }

  /// What the socket does not take at once goes with a later call of any kind.
  void send(const Fields& fields);
  std::optional<Fields> receive();
  /// Returns when all is sent, or the other end has gone.
  void drain();

 private:
  void flush();

  io::Descriptor socket_;
  std::string unsent_;
  std::string unread_;
  bool closed_ = false;
};

}  // namespace litebed::agent
