#include "agent/protocol/channel.hpp"

#include <array>

#include <poll.h>
#include <sys/socket.h>

namespace litebed::agent {

std::pair<Channel, io::Descriptor> Channel::open() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    io::throw_errno("cannot make a socket pair");
  return {Channel(io::Descriptor(ends[0])), io::Descriptor(ends[1])};
}

void Channel::send(const Fields& fields) {
  unsent_ += encode(fields) + "\n";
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

std::optional<Fields> Channel::receive() {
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
  const std::string line = unread_.substr(0, end);
  unread_.erase(0, end + 1);
  return decode(line);
}

}  // namespace litebed::agent
