#include "io/text/csv_writer.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

constexpr std::size_t kLongestNumber = 32;

bool needs_quotes(char letter) {
  return letter == ',' || letter == ';' || letter == '"' || letter == '\t' || letter == '\r' ||
         letter == '\n';
}

bool is_formula(std::string_view text) {
  const std::string_view rest = trimmed(text);
  const char start = rest.empty() ? ' ' : rest.front();
  return (start == '=' || start == '+' || start == '-' || start == '@' || start == '\r') &&
         !parse_number(text);
}

}  // namespace

CsvWriter::CsvWriter(const Path& path, const std::vector<std::string>& header, File::Mode mode)
    : file_(path, mode) {
  for (const std::string& name : header) text(name);
  if (!header.empty()) end_row();
}

char* CsvWriter::room_for(std::size_t bytes) {
  if (used_ + bytes >= buffer_.size()) buffer_.resize(2 * (used_ + bytes + 1));
  return buffer_.data() + used_;
}

CsvWriter& CsvWriter::end_cell(char* end) {
  *end = ',';
  used_ = static_cast<std::size_t>(end + 1 - buffer_.data());
  return *this;
}

CsvWriter& CsvWriter::text(std::string_view text) {
  const bool quoted =
      text.starts_with('#') || std::ranges::any_of(text, [](char letter) { return needs_quotes(letter); });
  char* end = room_for(2 * text.size() + 3);
  if (quoted) *end++ = '"';
  if (is_formula(text)) *end++ = '\'';
  for (const char letter : text) {
    *end++ = letter;
    if (letter == '"') *end++ = letter;
  }
  if (quoted) *end++ = '"';
  return end_cell(end);
}

CsvWriter& CsvWriter::count(std::uint64_t count) {
  char* start = room_for(kLongestNumber);
  return end_cell(std::to_chars(start, start + kLongestNumber, count).ptr);
}

CsvWriter& CsvWriter::number(std::optional<double> number) {
  // Small whole numbers are common, have the same digits either way, and are much quicker so.
  if (number && !std::signbit(*number) && *number < 1e5 && *number == static_cast<int>(*number))
    return count(static_cast<std::uint64_t>(*number));
  char* start = room_for(kLongestNumber);
  return end_cell(number ? std::to_chars(start, start + kLongestNumber, *number).ptr : start);
}

void CsvWriter::end_row() {
  constexpr std::size_t kBlock = 1 << 16;
  buffer_[used_ - 1] = '\n';
  if (used_ >= kBlock) file_.write({buffer_.data(), std::exchange(used_, 0)});
}

void CsvWriter::finish() {
  file_.write({buffer_.data(), std::exchange(used_, 0)});
  file_.confirm();
}

}  // namespace litebed::io
