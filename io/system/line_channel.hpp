#pragma once

#include <optional>
#include <utility>

#include "io/system/files.hpp"

namespace litebed::io {

/// Two connected stream sockets, which close on exec.
std::pair<Descriptor, Descriptor> open_socket_pair();

/// One end of a stream socket that carries lines of text. They arrive whole and in order. Only drain() waits;
/// what the socket does not take at once is sent by a later call.
class LineChannel {
 public:
  /// A line that is longer than `longest_line` closes it.
  explicit LineChannel(Descriptor socket, std::size_t longest_line = SIZE_MAX)
      : socket_(std::move(socket)), longest_line_(longest_line) {}

  [[nodiscard]] int descriptor() const { return socket_.get(); }
  /// The other end has closed, and all its lines have been received.
  [[nodiscard]] bool closed() const { return closed_; }
  [[nodiscard]] bool has_unsent() const { return !unsent_.empty(); }

  void send_line(std::string_view line);
  std::optional<std::string> receive_line();
  /// Sends what the socket takes now.
  void flush();
  /// Returns when all is sent, or the other end has closed.
  void drain();

 private:
  Descriptor socket_;
  std::size_t longest_line_;
  std::string unsent_;
  std::string unread_;
  bool closed_ = false;
};

}  // namespace litebed::io
