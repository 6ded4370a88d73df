#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace litebed::io {

/// Without blanks at either end, no-break spaces included.
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);
std::vector<std::string_view> split_at_blanks(std::string_view text);

/// Nothing unless all of the text is a finite number.
std::optional<double> parse_number(std::string_view text);

/// In double quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);
/// With control characters other than line breaks and tabs spelled out, so that a terminal shows them.
std::string printable(std::string_view text);

std::size_t edit_distance(std::string_view from, std::string_view to);
/// Such as `; the nearest is "delay" (known: bandwidth, delay, loss)`.
std::string suggest(std::string_view wrong, std::span<const std::string> known);

}  // namespace litebed::io
