#include "io/system/line_channel.hpp"

#include <array>

#include <poll.h>
#include <sys/socket.h>

namespace litebed::io {

std::pair<Descriptor, Descriptor> open_socket_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw_errno("cannot make a socket pair");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void LineChannel::send_line(std::string_view line) {
  unsent_.append(line) += '\n';
  flush();
}

void LineChannel::flush() {
  while (!unsent_.empty()) {
    const ssize_t sent = ::send(socket_.get(), unsent_.data(), unsent_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0 && (errno == EAGAIN || errno == EINTR)) return;
    unsent_.erase(0, sent < 0 ? std::string::npos : static_cast<std::size_t>(sent));
  }
}

void LineChannel::drain() {
  for (flush(); !unsent_.empty(); flush()) {
    pollfd room{socket_.get(), POLLOUT, 0};
    ::poll(&room, 1, -1);
  }
}

std::optional<std::string> LineChannel::receive_line() {
  flush();
  std::size_t end = 0;
  while ((end = unread_.find('\n')) == std::string::npos) {
    if (unread_.size() > longest_line_) {
      closed_ = true;
      return std::nullopt;
    }
    std::array<char, 1 << 16> block;
    const ssize_t got = ::recv(socket_.get(), block.data(), block.size(), MSG_DONTWAIT);
    if (got <= 0) {
      closed_ = got == 0 || (errno != EAGAIN && errno != EINTR);
      return std::nullopt;
    }
    unread_.append(block.data(), static_cast<std::size_t>(got));
  }
  std::string line = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  return line;
}

}  // namespace litebed::io
