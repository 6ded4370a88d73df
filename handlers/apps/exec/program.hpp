#pragma once

#include <vector>

#include "handlers/apps/exec/end_host.hpp"

namespace litebed::exec {

/// A program starts in `path`. If `source` is another folder, it is mounted over `path` for that program.
struct WorkingFolder {
  std::string path;
  std::string source;
};

/// What a program gets as its standard streams.
struct Streams {
  /// Negative for /dev/null.
  int input;
  int output;
  int errors;
  /// They are one terminal, which is to be the program's controlling one.
  bool are_terminal = false;
};

/// A real program on an EndHost. Its processes are forked in the constructor, so that start() delays no
/// packet. They have a PID namespace of their own, so none outlives the program, this object or the thread
/// that made it. Its output stays open until all have ended.
class Program {
 public:
  /// Each of `settings` is NAME=VALUE, and takes the place of that variable of this process.
  Program(const EndHost& host, std::vector<std::string> command, const WorkingFolder& folder, Streams streams,
          std::vector<std::string> settings);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { stop(); }

  void start() const;
  /// Call it once its output has ended. Returns the exit status as a shell reports it: 128 + n after signal
  /// n. Throws if it could not be executed.
  int await_exit();
  void stop();
  [[nodiscard]] bool has_ended() const { return pid_ == 0; }

 private:
  std::string name_;
  /// Carries the start signal to the child, and an errno back if the program cannot be executed.
  OwnedDescriptor control_;
  pid_t pid_ = 0;
};

}  // namespace litebed::exec
