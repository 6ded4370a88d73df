#include "agent/worker/channel.hpp"

#include <array>

#include <poll.h>
#include <sys/socket.h>

namespace litebed::agent {

std::pair<io::Descriptor, io::Descriptor> open_socket_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    io::throw_errno("cannot make a socket pair");
  return {io::Descriptor(ends[0]), io::Descriptor(ends[1])};
}

void Channel::send_line(const std::string& line) {
  unsent_ += line + "\n";
  flush();
}

void Channel::flush() {
  while (!unsent_.empty()) {
    const ssize_t sent = ::send(socket_.get(), unsent_.data(), unsent_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent < 0 && (errno == EAGAIN || errno == EINTR)) return;
    unsent_.erase(0, sent < 0 ? std::string::npos : static_cast<std::size_t>(sent));
  }
}

void Channel::drain() {
  for (flush(); !unsent_.empty(); flush()) {
    pollfd room{socket_.get(), POLLOUT, 0};
    ::poll(&room, 1, -1);
  }
}

std::optional<std::string> Channel::receive_line() {
  flush();
  std::size_t end = 0;
  while ((end = unread_.find('\n')) == std::string::npos) {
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

}  // namespace litebed::agent
