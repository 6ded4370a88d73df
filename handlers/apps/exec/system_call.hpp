// Wrappers for system calls. Between a fork and an exec, only calls that allocate nothing are safe.
#pragma once

#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstring>
#include <string>
#include <system_error>
#include <utility>

#include <dirent.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace litebed::exec {

/// Owns a file descriptor and closes it on destruction. A negative number means none.
class OwnedDescriptor {
 public:
  OwnedDescriptor() = default;
  explicit OwnedDescriptor(int number) : number_(number) {}
  OwnedDescriptor(OwnedDescriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  OwnedDescriptor& operator=(OwnedDescriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~OwnedDescriptor() {
    if (number_ >= 0) ::close(number_);
  }
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_ = -1;
};

/// Throws a failed system call's error, and says how to raise a limit that is the cause.
[[noreturn]] inline void throw_system_error(int error, const std::string& action, std::string advice = "") {
  if (error == EMFILE)
    advice = "a router with a program takes 8 files; raise the hard limit (`ulimit -Hn`), or use more hosts";
  if (error == EAGAIN)
    advice = "a program takes 3 processes; raise the limit (`ulimit -u`), or use more hosts";
  throw std::runtime_error(action + ": " + std::generic_category().message(error) +
                           (advice.empty() ? "" : "; " + advice));
}

/// Returns a system call's result, or throws errno with the text `action` if the result is negative.
template <class Result>
Result checked(Result result, const char* action) {
  if (result >= 0) return result;
  const int error = errno;
  throw_system_error(error, action);
}

/// Like fork(), but runs none of the libraries' fork handlers. `flags` are further ones of clone(2).
inline pid_t bare_fork(long flags = 0) {
  return static_cast<pid_t>(::syscall(SYS_clone, flags | SIGCHLD, nullptr, nullptr, nullptr, nullptr));
}

/// Closes all descriptors above `last`, without allocating, and without close_range, which needs Linux 5.9.
inline void close_descriptors_above(int last) {
  const int folder = ::open("/proc/self/fd", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  alignas(dirent64) std::array<char, 4096> block;
  for (long size = 0; (size = ::syscall(SYS_getdents64, folder, block.data(), block.size())) > 0;) {
    for (const char* next = block.data(); next < block.data() + size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(next);
      int number = -1;
      std::from_chars(entry->d_name, entry->d_name + std::strlen(entry->d_name), number);
      if (number > last && number != folder) ::close(number);
      next += entry->d_reclen;
    }
  }
  ::close(folder);
}

}  // namespace litebed::exec
