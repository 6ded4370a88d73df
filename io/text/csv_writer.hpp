#pragma once

#include <optional>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::io {

/// Writes a CSV file cell by cell, with quotes where they are needed. Text that a spreadsheet would run as a
/// formula gets a `'` in front. Output is buffered, so the file is complete only after finish().
class CsvWriter {
 public:
  /// An empty `header` writes no header row, for rows that will be appended to another file.
  CsvWriter(const Path& path, const std::vector<std::string>& header, File::Mode mode = File::Mode::replace);

  CsvWriter& text(std::string_view text);
  CsvWriter& count(std::uint64_t count);
  /// Writes an empty cell for nullopt.
  CsvWriter& number(std::optional<double> number);
  void end_row();
  void finish();

 private:
  /// Where the next bytes go, with room for at least `bytes`.
  char* room_for(std::size_t bytes);
  CsvWriter& end_cell(char* end);

  File file_;
  /// Its first `used_` bytes are not written yet.
  std::string buffer_;
  std::size_t used_ = 0;
};

/// part / whole, or nullopt (an empty cell) if `whole` is 0.
template <class Part, class Whole>
std::optional<double> ratio(Part part, Whole whole) {
  if (whole == 0) return std::nullopt;
  return static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace litebed::io
