#pragma once

#include <optional>

#include "handlers/apps/exec/figures_file.hpp"
#include "handlers/apps/exec/program.hpp"

namespace litebed::exec {

/// A Program of the job. It has no input, its output is read in lines, and it has a FiguresFile.
class LoggedProgram {
 public:
  LoggedProgram(const EndHost& host, std::vector<std::string> command, const WorkingFolder& folder) {
    std::array<int, 2> ends{};
    checked(::pipe2(ends.data(), O_CLOEXEC), "cannot make a pipe");
    output_ = OwnedDescriptor(ends[0]);
    const OwnedDescriptor other_end(ends[1]);
    ::fcntl(output_.get(), F_SETFL, O_NONBLOCK);
    program_.emplace(host, std::move(command), folder, Streams{-1, other_end.get(), other_end.get()},
                     std::vector{"LITEBED_FIGURES=" + figures_.path().string()});
  }

  void start() const { program_->start(); }
  void stop() { program_->stop(); }
  /// A descriptor that is readable when the program has written something, or has ended.
  [[nodiscard]] int output() const { return output_.get(); }

  /// The complete lines of output since the last call, and once the program has ended, the rest. Throws if it
  /// could not be executed.
  std::string read_lines() {
    std::array<char, 1 << 16> block;
    const ssize_t got = ::read(output_.get(), block.data(), block.size());
    if (got > 0) unfinished_line_.append(block.data(), static_cast<std::size_t>(got));
    if (got == 0 && !program_->has_ended()) status_ = program_->await_exit();
    const std::size_t end = program_->has_ended() || unfinished_line_.size() > block.size()
                                ? unfinished_line_.size()
                                : unfinished_line_.rfind('\n') + 1;
    std::string lines = unfinished_line_.substr(0, end);
    unfinished_line_.erase(0, end);
    return lines;
  }

  /// See Program::await_exit. Empty while the program runs.
  [[nodiscard]] std::optional<int> status() const { return status_; }
  /// The program finds its path in $LITEBED_FIGURES.
  [[nodiscard]] const FiguresFile& figures() const { return figures_; }

 private:
  FiguresFile figures_;
  OwnedDescriptor output_;
  std::optional<Program> program_;
  std::string unfinished_line_;
  std::optional<int> status_;
};

}  // namespace litebed::exec
