// All output of the commands. Control characters are spelled out, so that text from a job cannot control the
// terminal.
#pragma once

#include <string>
#include <vector>

namespace litebed::cli {

/// A line on standard output.
void print(std::string_view line);
/// The same, indented and wrapped at 100 columns. An empty text prints nothing.
void print_paragraph(std::string_view text, std::size_t indent);
/// From now on only print() reaches standard output. What libraries and plugins print goes to standard error.
void reserve_standard_output();
/// Throws if something that was printed has been lost.
void confirm_standard_output();
/// Prints "KIND: TEXT" on standard error, such as "warning: ...". On a terminal, errors and warnings are
/// colored.
void print_message(std::string_view kind, std::string_view text);
void notice(const std::string& text);

/// From now on each message is a line of JSON with its `kind` and `text`, and so is each status line, whose
/// kind is "status". This is how the Python package follows a command.
void use_json_messages();
/// A message that only such a caller gets.
void tell_caller(std::string_view kind, std::string_view text);

/// Whether standard error is a terminal that can redraw a line, or the caller shows one.
bool has_status_line();
/// Shows this ASCII text as a status line that stays below all other output. An empty text removes the line.
void show_status(std::string text);

/// The first row is the heading.
using Table = std::vector<std::vector<std::string>>;
/// Leaves out the columns that are empty.
void print(const Table& table);

}  // namespace litebed::cli
