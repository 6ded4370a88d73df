#pragma once

#include <string>
#include <vector>

#include <litebed/units.hpp>

#include "io/system/child_process.hpp"

namespace litebed::deploy {

/// How a program that was run to its end exited, and what it printed.
struct CommandResult {
  io::Exit exit;
  /// Standard output and error.
  std::string output;

  /// The output's last lines on one line, or else how it ended.
  [[nodiscard]] std::string error_summary() const;
  /// Returns the output; throws the error summary if it failed.
  [[nodiscard]] std::string require() const;
};

/// Runs a program to its end, with the file `input` on its standard input. It is killed after `timeout`.
CommandResult run_command(const std::vector<std::string>& command, const Path& input = "/dev/null",
                          Time timeout = std::chrono::minutes(1));

/// Quotes a word for a POSIX shell, csh or fish.
std::string shell_quoted(std::string_view word);

}  // namespace litebed::deploy
