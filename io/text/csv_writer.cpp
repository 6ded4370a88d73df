#include "io/text/csv_writer.hpp"

#include <array>
#include <charconv>

#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

template <class Number>
void append_number(std::string& text, Number number) {
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

}  // namespace

CsvWriter::CsvWriter(const Path& path, const std::vector<std::string>& header, File::Mode mode)
    : file_(path, mode) {
  for (const std::string& name : header) text(name);
  if (!header.empty()) end_row();
}

CsvWriter& CsvWriter::text(std::string_view text) {
  const std::string_view start = trimmed(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@\r") != std::string_view::npos && !parse_number(text);
  const bool quoted = text.starts_with('#') || text.find_first_of(",;\"\t\r\n") != std::string_view::npos;
  if (quoted) pending_ += '"';
  if (formula) pending_ += '\'';
  for (const char letter : text) pending_.append(letter == '"' ? 2 : 1, letter);
  pending_ += quoted ? "\"," : ",";
  return *this;
}

CsvWriter& CsvWriter::count(std::uint64_t count) {
  append_number(pending_, count);
  pending_ += ',';
  return *this;
}

CsvWriter& CsvWriter::number(std::optional<double> number) {
  if (number) append_number(pending_, *number);
  pending_ += ',';
  return *this;
}

void CsvWriter::end_row() {
  constexpr std::size_t kBlock = 1 << 16;
  pending_.back() = '\n';
  if (pending_.size() < kBlock) return;
  file_.write(pending_);
  pending_.clear();
}

void CsvWriter::finish() {
  file_.write(std::exchange(pending_, {}));
  file_.confirm();
}

}  // namespace litebed::io
