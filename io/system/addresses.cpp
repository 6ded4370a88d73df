#include "io/system/addresses.hpp"

#include <array>
#include <memory>

#include <netdb.h>

#include "io/system/files.hpp"

namespace litebed::io {
namespace {

/// Any port serves, since nothing is sent to it.
std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)> look_up(const std::string& host) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), "9", &hints, &found); error != 0)
    throw std::runtime_error("cannot find the address of " + host + ": " + ::gai_strerror(error));
  return {found, ::freeaddrinfo};
}

std::string numeric(const sockaddr* address, socklen_t size) {
  std::array<char, NI_MAXHOST> text{};
  ::getnameinfo(address, size, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST);
  return text.data();
}

}  // namespace

std::vector<std::string> resolve(const std::string& host) {
  const auto found = look_up(host);
  std::vector<std::string> addresses;
  for (const addrinfo* entry = found.get(); entry != nullptr; entry = entry->ai_next)
    addresses.push_back(numeric(entry->ai_addr, entry->ai_addrlen));
  return addresses;
}

bool is_host_local(const std::string& address) {
  return address.starts_with("127.") || address.starts_with("::ffff:127.") || address == "::1" ||
         address.starts_with("fe80:");
}

std::string own_address_toward(const std::string& address) {
  const auto target = look_up(address);
  const Descriptor socket(::socket(target->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_storage storage{};
  auto* own = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  const bool has_route = ::connect(socket.get(), target->ai_addr, target->ai_addrlen) == 0 &&
                         ::getsockname(socket.get(), own, &size) == 0;
  return has_route ? numeric(own, size) : "";
}

}  // namespace litebed::io
