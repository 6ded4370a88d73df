#include "io/system/tcp.hpp"

#include <climits>
#include <memory>

#include <netdb.h>
#include <netinet/tcp.h>

namespace litebed::io {
namespace {

using AddressInfo = std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)>;

AddressInfo parse_address(const std::string& address, std::uint16_t port) {
  addrinfo hints{};
  hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (::getaddrinfo(address.c_str(), std::to_string(port).c_str(), &hints, &found) != 0)
    throw std::runtime_error(address + " is no IP address");
  return {found, ::freeaddrinfo};
}

Descriptor open_socket(const addrinfo& address) {
  Descriptor socket(::socket(address.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (socket.get() < 0) throw_errno("cannot make a socket");
  return socket;
}

void set_option(const Descriptor& socket, int level, int option, int value) {
  if (::setsockopt(socket.get(), level, option, &value, sizeof value) != 0)
    throw_errno("cannot set up a socket");
}

void set_up_connection(const Descriptor& socket, std::chrono::nanoseconds timeout) {
  set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
  const std::int64_t milliseconds = std::chrono::ceil<std::chrono::milliseconds>(timeout).count();
  set_option(socket, IPPROTO_TCP, TCP_USER_TIMEOUT,
             static_cast<int>(std::min<std::int64_t>(milliseconds, INT_MAX)));
}

}  // namespace

Descriptor listen_on_tcp(const std::string& address, std::uint16_t port) {
  const AddressInfo info = parse_address(address, port);
  Descriptor socket = open_socket(*info);
  set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1);
  if (::bind(socket.get(), info->ai_addr, info->ai_addrlen) == 0 && ::listen(socket.get(), SOMAXCONN) == 0)
    return socket;
  if (errno != EADDRINUSE) throw_errno("cannot listen on " + address + " port " + std::to_string(port));
  return {};
}

std::uint16_t port_of(const Descriptor& socket) {
  sockaddr_in6 address{};  // an IPv4 address has its port in the same place
  socklen_t size = sizeof address;
  if (::getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size) != 0)
    throw_errno("cannot find a socket's port");
  return ntohs(address.sin6_port);
}

Descriptor accept_tcp(const Descriptor& listener, std::chrono::nanoseconds timeout) {
  Descriptor socket(::accept4(listener.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (socket.get() < 0 && (errno == EMFILE || errno == ENFILE)) throw_errno("cannot accept a connection");
  if (socket.get() >= 0) set_up_connection(socket, timeout);
  return socket;
}

Descriptor connect_tcp(const std::string& address, std::uint16_t port, std::chrono::nanoseconds timeout) {
  const AddressInfo info = parse_address(address, port);
  Descriptor socket = open_socket(*info);
  set_up_connection(socket, timeout);
  static_cast<void>(::connect(socket.get(), info->ai_addr, info->ai_addrlen));
  return socket;
}

}  // namespace litebed::io
