#pragma once

#include <string>
#include <vector>

#include <litebed/units.hpp>

#include "io/system/child_process.hpp"

namespace litebed::deploy {

/// How a program that was run to its end exited, and what it printed.
struct CommandResult {
  io::Exit exit;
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
  Time timeout = std::chrono::minutes(1);
  /// See io::ChildProcess::Options.
  std::optional<io::Variables> variables{};
  /// Called again and again while it runs.
  std::function<void()> while_waiting{};
};

/// Runs a program to its end. After the time-out it is killed, and what it has said so far is thrown.
CommandResult run_command(const std::vector<std::string>& command, const CommandOptions& options = {});

/// Quotes a word for a POSIX shell, csh or fish.
std::string shell_quoted(std::string_view word);

}  // namespace litebed::deploy
