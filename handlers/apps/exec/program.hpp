#pragma once

#include <optional>
#include <string>
#include <vector>

#include "handlers/apps/exec/end_host.hpp"
#include "handlers/apps/exec/figures_file.hpp"

namespace litebed::exec {

/// A program starts in `path`. If `source` is another folder, it is mounted over `path` for that program.
struct WorkingFolder {
  std::string path;
  std::string source;
};

/// A real program on an EndHost. Its processes are forked in the constructor, so that start() delays no
/// packet. They have a PID namespace of their own, so none outlives the program, this object or this process.
class Program {
 public:
  Program(const EndHost& host, std::vector<std::string> command, const WorkingFolder& folder);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { stop(); }

  void start() const;
  /// A descriptor that is readable when the program has written something, or has ended.
  [[nodiscard]] int output() const { return output_.get(); }
  /// The complete lines of output since the last call, and once the program has ended, the rest. Throws if it
  /// could not be executed.
  std::string read_lines();
  /// The exit status as a shell reports it: 128 + n after signal n. Empty while the program runs.
  [[nodiscard]] std::optional<int> status() const { return status_; }
  void stop();
  /// The program finds its path in $LITEBED_FIGURES.
  [[nodiscard]] const FiguresFile& figures() const { return figures_; }

 private:
  std::string name_;
  FiguresFile figures_;
  /// Carries the start signal to the child, and an errno back if the program cannot be executed.
  OwnedDescriptor control_;
  OwnedDescriptor output_;
  pid_t pid_ = 0;
  std::string unfinished_line_;
  std::optional<int> status_;
};

}  // namespace litebed::exec
