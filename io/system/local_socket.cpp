#include "io/system/local_socket.hpp"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

namespace litebed::io {
namespace {

/// A socket's address holds only 107 characters, so it names the folder by a descriptor.
class LocalAddress {
 public:
  explicit LocalAddress(const Path& path) : folder_(::open(path.parent_path().c_str(), O_PATH | O_CLOEXEC)) {
    ("/proc/self/fd/" + std::to_string(folder_.get()) + "/" + path.filename().string())
        .copy(address_.sun_path, sizeof address_.sun_path - 1);
  }

  [[nodiscard]] const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&address_); }

 private:
  Descriptor folder_;
  sockaddr_un address_{AF_UNIX, {}};
};

Descriptor open_local_socket() {
  Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (socket.get() < 0) throw_errno("cannot make a socket");
  return socket;
}

}  // namespace

Descriptor listen_locally(const Path& path) {
  Descriptor socket = open_local_socket();
  ::unlink(path.c_str());
  // The file takes the socket's mode, so it is never open to others.
  if (::fchmod(socket.get(), S_IRUSR | S_IWUSR) != 0 ||
      ::bind(socket.get(), LocalAddress(path).get(), sizeof(sockaddr_un)) != 0 ||
      ::listen(socket.get(), SOMAXCONN) != 0)
    throw_errno("cannot listen at " + path.string());
  return socket;
}

Descriptor accept_locally(const Descriptor& listener) {
  Descriptor socket(::accept4(listener.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  ucred peer{};
  socklen_t size = sizeof peer;
  const bool is_own =
      ::getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == ::geteuid();
  return is_own ? std::move(socket) : Descriptor();
}

Descriptor connect_locally(const Path& path) {
  if (struct stat file{}; ::stat(path.c_str(), &file) == 0 && file.st_uid != ::geteuid())
    throw std::system_error(EACCES, std::generic_category(), path.string() + " belongs to another user");
  Descriptor socket = open_local_socket();
  const LocalAddress address(path);
  if (::connect(socket.get(), address.get(), sizeof(sockaddr_un)) == 0) return socket;
  if (errno != ENOENT && errno != ECONNREFUSED) throw_errno("cannot connect to " + path.string());
  return {};
}

}  // namespace litebed::io
