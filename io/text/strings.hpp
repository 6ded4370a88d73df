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

/// Whether it starts like "1,000" or "12.500", whose mark may group thousands as well as start a fraction.
bool may_group_thousands(std::string_view number);

/// A heading's name and its unit, in lower case but for the unit: "Delay (ms)" and "delay_ms" give "delay"
/// and "ms". The unit is empty if there is none; `is_unit` tells one from a last word.
std::pair<std::string, std::string> split_unit(std::string_view heading, bool (*is_unit)(const std::string&));

/// In double quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);
/// With control characters other than line breaks and tabs spelled out, so that a terminal shows them.
std::string printable(std::string_view text);

std::size_t edit_distance(std::string_view from, std::string_view to);
/// Such as `; the nearest is "delay" (known: bandwidth, delay, loss)`.
std::string suggest(std::string_view wrong, std::span<const std::string> known);

}  // namespace litebed::io
