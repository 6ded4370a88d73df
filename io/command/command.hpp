#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "io/system/child_process.hpp"

namespace litebed::io {

/// How a program that was run to its end exited, and what it printed.
struct CommandResult {
  Exit exit;
  std::string output;
  std::string errors{};

  /// The last lines of its errors on one line, or else those of its output, or else how it ended.
  [[nodiscard]] std::string error_summary() const;
  /// Returns the output; throws the error summary if it failed.
  [[nodiscard]] std::string require() const;
};

struct CommandOptions {
  /// The file on its standard input.
  Path input = "/dev/null";
  std::chrono::nanoseconds timeout = std::chrono::minutes(1);
  /// See ChildProcess::Options.
  std::optional<Variables> variables{};
  /// Called again and again while it runs.
  std::function<void()> while_waiting{};
  /// The working directory; this process's if empty.
  Path folder{};
};

/// Runs a program to its end. After the time-out it is killed, and what it has said so far is thrown.
CommandResult run_command(const std::vector<std::string>& command, const CommandOptions& options = {});

/// Quotes a word for a POSIX shell, csh or fish.
std::string shell_quoted(std::string_view word);

}  // namespace litebed::io
