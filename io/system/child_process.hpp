#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <sys/types.h>

#include "io/system/machine.hpp"

namespace litebed::io {

/// How a process ended: by `signal` if that is not 0, and otherwise with the exit status `code`.
struct Exit {
  int code = 0;
  int signal = 0;

  [[nodiscard]] bool succeeded() const { return code == 0 && signal == 0; }
  /// Such as "exited with status 3" or "was ended by SIGKILL (Killed)".
  [[nodiscard]] std::string describe() const;
};

/// A child process that never outlives its owner: it is killed when this object is destroyed or this process
/// dies. The child has its own process group, so Ctrl-C reaches only the parent, which decides what to do.
class ChildProcess {
 public:
  struct Options {
    /// Standard output and error are appended to this file.
    Path output;
    /// Standard input; /dev/null if negative.
    int input = -1;
    /// The working directory; the parent's if empty.
    Path folder{};
    /// If given, standard error is appended to this file instead.
    Path errors{};
    /// For start(): the program's whole environment, if it is not to be the parent's.
    std::optional<Variables> variables{};
  };

  /// Runs a program, looked up on PATH. Throws if it cannot be started. The program has no terminal: from the
  /// background, a question there would stop it for good.
  static ChildProcess start(const std::vector<std::string>& command, const Options& options);
  /// Runs `body` in a fork of this process, which must have no other threads. Its result is the exit status.
  static ChildProcess fork(const std::function<int()>& body, const Options& options);

  ChildProcess(ChildProcess&& other) noexcept : pid_(std::exchange(other.pid_, 0)), exit_(other.exit_) {}
  ChildProcess& operator=(ChildProcess&& other) noexcept {
    std::swap(pid_, other.pid_);
    std::swap(exit_, other.exit_);
    return *this;
  }
  ~ChildProcess();

  [[nodiscard]] pid_t pid() const { return pid_; }
  /// Sends the signal to the child's process group, unless the child is known to have ended.
  void send(int signal) const;
  /// Does not block. Returns nullopt while the child is running.
  std::optional<Exit> poll() { return reap(false); }
  Exit wait() { return *reap(true); }

 private:
  explicit ChildProcess(pid_t pid) : pid_(pid) {}
  std::optional<Exit> reap(bool block) noexcept;

  pid_t pid_;
  std::optional<Exit> exit_;
};

}  // namespace litebed::io
