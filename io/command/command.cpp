#include "io/command/command.hpp"

#include <sstream>
#include <thread>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/system/interruption.hpp"
#include "io/text/strings.hpp"

namespace litebed::io {

std::string CommandResult::error_summary() const {
  constexpr std::size_t kMaxLines = 4;
  std::vector<std::string> lines;
  std::istringstream text(trimmed(errors).empty() ? output : errors);
  for (std::string line; std::getline(text, line);) {
    std::erase(line, '\r');
    if (!trimmed(line).empty()) lines.emplace_back(trimmed(line));
  }
  if (lines.empty()) return "it " + exit.describe();
  return fmt::to_string(fmt::join(std::span(lines).last(std::min(kMaxLines, lines.size())), " "));
}

std::string CommandResult::require() const {
  if (!exit.succeeded()) throw std::runtime_error(error_summary());
  return output;
}

CommandResult run_command(const std::vector<std::string>& command, const CommandOptions& options) {
  const TemporaryFolder scratch;
  const Path output = scratch.path() / "output";
  const Path errors = scratch.path() / "errors";
  const File source(options.input, File::Mode::read);
  auto process = ChildProcess::start(command, {.output = output,
                                               .input = source.descriptor(),
                                               .folder = options.folder,
                                               .errors = errors,
                                               .variables = options.variables});
  const auto deadline = std::chrono::steady_clock::now() + options.timeout;
  while (!process.poll()) {
    if (interrupted()) throw std::runtime_error("interrupted");
    if (std::chrono::steady_clock::now() > deadline) {
      const CommandResult so_far{{}, read_file(output), read_file(errors)};
      const bool is_silent = trimmed(so_far.output + so_far.errors).empty();
      throw std::runtime_error(fmt::format("{} did not end within {:g}s{}", command.front(),
                                           std::chrono::duration<double>(options.timeout).count(),
                                           is_silent ? "" : "; it last said: " + so_far.error_summary()));
    }
    if (options.while_waiting) options.while_waiting();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return {process.wait(), read_file(output), read_file(errors)};
}

std::string shell_quoted(std::string_view word) {
  std::string quoted = "'";
  for (const char letter : word) {
    // Outside the quotes, since fish reads backslashes inside them, and csh exclamation marks.
    quoted += letter == '\'' || letter == '\\' || letter == '!' ? std::string("'\\") + letter + "'"
                                                                : std::string(1, letter);
  }
  return quoted + "'";
}

}  // namespace litebed::io
