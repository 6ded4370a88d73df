#pragma once

#include <optional>
#include <vector>

#include "io/system/files.hpp"

namespace litebed::io {

/// Writes a CSV file cell by cell. Text that a spreadsheet would take for a formula gets a `'` in front.
class CsvWriter {
 public:
  /// With no header, the rows are to be appended to another file.
  CsvWriter(const Path& path, const std::vector<std::string>& header);

  CsvWriter& text(std::string_view text);
  CsvWriter& count(std::uint64_t count);
  /// An undefined number is an empty cell.
  CsvWriter& number(std::optional<double> number);
  void end_row();
  void finish();

 private:
  File file_;
  std::string pending_;
};

/// part / whole, which is undefined if the whole is 0.
template <class Part, class Whole>
std::optional<double> ratio(Part part, Whole whole) {
  if (whole == 0) return std::nullopt;
  return static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace litebed::io
