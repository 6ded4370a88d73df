// Trims, splits and parses strings, and formats them for error messages.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace litebed::io {

/// Removes spaces, tabs and no-break spaces from both ends.
std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);
std::vector<std::string_view> split_at_blanks(std::string_view text);
/// The trimmed parts between the separators, empty ones too.
std::vector<std::string_view> split_at(std::string_view text, char separator);
/// The text in lower case, with only its ASCII letters and digits: "Key Size" and "key_size" give "keysize".
std::string letters_and_digits(std::string_view text);
bool is_among(std::string_view word, std::initializer_list<std::string_view> words);
bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts);

/// Of UTF-8 text.
std::size_t count_characters(std::string_view text);

/// Whether the text has digits and nothing else.
bool is_digits(std::string_view text);
/// Returns nullopt unless the whole text is a finite number.
std::optional<double> parse_number(std::string_view text);
/// Accepts nothing but digits.
std::optional<std::uint64_t> parse_count(std::string_view text);

/// The text in double quotes, for a message. A long text is truncated.
std::string in_quotes(std::string_view text);
/// The first `most` names, as in "a, b, c and 7 more".
std::string some_of(std::span<const std::string> names, std::size_t most = 8);
/// Escapes control characters other than line feed and tab as \xNN, so that a terminal does not act on them.
std::string printable(std::string_view text);
/// The same for a table's cell, with a space for each line feed and tab.
std::string on_one_line(std::string_view text);

/// The Levenshtein distance.
std::size_t edit_distance(std::string_view from, std::string_view to);
/// The end of an error message for an unknown name, such as `; the nearest is "size" (known: name, size)`.
std::string suggest(std::string_view wrong, std::span<const std::string> known);

}  // namespace litebed::io
