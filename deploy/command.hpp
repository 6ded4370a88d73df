#pragma once

#include <string>
#include <vector>

#include <litebed/units.hpp>

#include "io/system/child_process.hpp"

namespace litebed::deploy {

struct CommandResult {
  io::Exit exit;
  /// Standard output and error.
  std::string output;

  /// The output's last lines on one line, or else how it ended.
  [[nodiscard]] std::string error_summary() const;
  /// Returns the output; throws the complaint if it failed.
  [[nodiscard]] std::string require() const;
};

/// Runs a program to its end, with the file `input` on its standard input. It is killed after `patience`.
CommandResult run_command(const std::vector<std::string>& command, const Path& input = "/dev/null",
                          Time patience = std::chrono::minutes(1));

/// The word as a POSIX shell, csh or fish has to be given it.
std::string shell_quoted(std::string_view word);

}  // namespace litebed::deploy
