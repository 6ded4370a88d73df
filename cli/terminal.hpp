// What commands print. Control characters in users' text are spelled out.
#pragma once

#include <string>
#include <vector>

namespace litebed::cli {

/// A line on standard output.
void print(std::string_view line);
/// The same, indented and broken at blanks to fit. An empty text prints nothing.
void print_paragraph(std::string_view text, std::size_t indent);
/// A line on standard error, such as "warning: ...".
void tell(std::string_view kind, std::string_view text);
void notice(const std::string& text);

/// Whether standard error is a terminal that can redraw a line.
bool has_status_line();
/// Keeps this ASCII text below all that is printed. An empty one takes it away.
void show_status(std::string text);

/// The first row is the heading.
using Table = std::vector<std::vector<std::string>>;
/// Leaves out the columns that are empty.
void print(const Table& table);

}  // namespace litebed::cli
