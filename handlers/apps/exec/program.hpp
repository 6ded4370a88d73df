#pragma once

#include <optional>
#include <string>
#include <vector>

#include "handlers/apps/exec/end_host.hpp"

namespace litebed::exec {

/// A program starts in `path`, and finds there what `source` holds.
struct WorkingFolder {
  std::string path;
  std::string source;
};

/// A real program on an EndHost. Its processes are made beforehand, so that starting it holds up no packet.
/// They have a PID namespace of their own, and so none outlives the program, this object or this process.
class Program {
 public:
  Program(const EndHost& host, std::vector<std::string> command, const WorkingFolder& folder);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { stop(); }

  void start() const;
  /// Readable when it has written something, or has ended.
  [[nodiscard]] int output() const { return output_.get(); }
  /// The whole lines that it has written since, and at its end the rest. Throws if it could not be run.
  std::string read_lines();
  /// As a shell gives it: 128 + n after signal n. Nothing while it runs.
  [[nodiscard]] std::optional<int> status() const { return status_; }
  void stop();

 private:
  std::string name_;
  /// Carries the word to start one way, and an errno the other.
  OwnedDescriptor control_;
  OwnedDescriptor output_;
  pid_t pid_ = 0;
  std::string unfinished_line_;
  std::optional<int> status_;
};

}  // namespace litebed::exec
