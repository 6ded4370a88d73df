#pragma once

#include <optional>
#include <utility>

#include "agent/protocol/codec.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "io/system/files.hpp"

namespace litebed::agent {

/// Two connected stream sockets, which close on exec.
std::pair<io::Descriptor, io::Descriptor> open_socket_pair();

/// One end of a socket pair between a worker and its agent or one of its forks. Messages arrive whole and in
/// order. Only drain() waits; what the socket does not take at once is sent by a later call.
class Channel {
 public:
  explicit Channel(io::Descriptor socket) : socket_(std::move(socket)) {}

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  /// The other end has closed, and all its messages have been received.
  [[nodiscard]] bool closed() const { return closed_; }

  void send(const WorkerRequest& request) { send_line(encode(request)); }
  void send(const WorkerEvent& event) { send_line(encode(event)); }
  /// `Message` is WorkerRequest in the child, and WorkerEvent in the parent.
  template <class Message>
  std::optional<Message> receive() {
    const auto line = receive_line();
    return line ? std::optional(decode<Message>(*line)) : std::nullopt;
  }
  /// Returns when all is sent, or the other end has closed.
  void drain();

 private:
  void send_line(const std::string& line);
  std::optional<std::string> receive_line();
  void flush();

  io::Descriptor socket_;
  std::string unsent_;
  std::string unread_;
  bool closed_ = false;
};

}  // namespace litebed::agent
