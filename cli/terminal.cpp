#include "cli/terminal.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <sys/ioctl.h>
#include <unistd.h>

#include "io/system/machine.hpp"
#include "io/text/json.hpp"
#include "io/text/strings.hpp"

namespace litebed::cli {
namespace {

std::string status_line;
bool has_json_messages = false;
std::FILE* standard_output = stdout;

/// Writes a line above the status line. `lead` is not escaped, so it may hold color codes.
void write_line(std::FILE* stream, std::string_view text, const std::string& lead = "") {
  const std::string kept = status_line;
  show_status("");
  const std::string line = lead + io::printable(text) + "\n";
  std::fwrite(line.data(), 1, line.size(), stream);
  std::fflush(stream);
  show_status(kept);
}

}  // namespace

void print(std::string_view line) { write_line(standard_output, line); }

void reserve_standard_output() {
  const int own = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  std::FILE* stream = own < 0 ? nullptr : ::fdopen(own, "w");
  if (stream == nullptr || ::dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
    io::throw_errno("cannot write to standard output");
  standard_output = stream;
}

void confirm_standard_output() {
  if (std::fflush(standard_output) != 0 || std::ferror(standard_output) != 0)
    io::throw_errno("cannot write to standard output");
  io::confirm_writes(fileno(standard_output), "to standard output");
}

void use_json_messages() { has_json_messages = true; }

void tell_caller(std::string_view kind, std::string_view text) {
  if (!has_json_messages) return;
  // A plugin may have left a line unfinished.
  const std::string line = "\n" + io::json_text({{"kind", kind}, {"text", text}}) + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);
}

bool has_status_line() {
  return has_json_messages || (::isatty(STDERR_FILENO) == 1 && io::environment("TERM") != "dumb");
}

void show_status(std::string text) {
  if (has_json_messages && !text.empty()) return tell_caller("status", text);
  if (text == status_line) return;
  winsize size{};
  if (::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 && text.size() >= size.ws_col)
    text.resize(size.ws_col - 1U);
  std::fprintf(stderr, "\r%s\033[K", text.c_str());
  status_line = std::move(text);
}

void print_message(std::string_view kind, std::string_view text) {
  if (has_json_messages) return tell_caller(kind, io::printable(text));
  const std::string color = kind == "error" ? "31" : kind == "warning" ? "33" : "";
  const bool colored = !color.empty() && has_status_line() && io::environment("NO_COLOR").empty();
  const std::string lead =
      colored ? "\033[1;" + color + "m" + std::string(kind) + "\033[0m" : io::printable(kind);
  write_line(stderr, text, lead + (text.empty() ? "" : ": "));
}

void print_paragraph(std::string_view text, std::size_t indent) {
  constexpr std::size_t kWidth = 100;
  std::string line;
  for (const std::string_view word : io::split_at_blanks(text)) {
    if (!line.empty() && line.size() + 1 + word.size() > kWidth) print(std::exchange(line, {}));
    line.append(line.empty() ? indent : 1, ' ').append(word);
  }
  if (!line.empty()) print(line);
}

void notice(const std::string& text) { print_message("notice", text); }

void print(const Table& table) {
  std::vector<std::string> lines(table.size());
  for (std::size_t column = 0; column < table.front().size(); ++column) {
    if (std::all_of(table.begin() + 1, table.end(), [&](const auto& row) { return row[column].empty(); }))
      continue;
    std::vector<std::string> cells;
    std::size_t width = 0;
    for (const auto& row : table) {
      const std::string& cell = cells.emplace_back(io::on_one_line(row[column]));
      width = std::max(width, io::count_characters(cell));
    }
    for (std::size_t row = 0; row < table.size(); ++row)
      lines[row] += cells[row] + std::string(width + 2 - io::count_characters(cells[row]), ' ');
  }
  for (const std::string& line : lines) print(line.substr(0, line.find_last_not_of(' ') + 1));
}

}  // namespace litebed::cli
