#pragma once

#include <vector>

#include "jobs/text/line_reader.hpp"

namespace litebed::jobs {

/// Reads CSV as people and spreadsheets write it: with commas, semicolons, tabs or bars, quotes, a title
/// above the header, blank rows, stray spaces, and headers in any letter case.
class TableReader {
 public:
  /// The header is the first line that has a column called `key_column`.
  TableReader(LineReader& lines, std::string_view key_column);

  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const;
  /// Fails if there is none.
  [[nodiscard]] std::size_t column(std::string_view name) const;
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }

  /// False at the end.
  bool next_row();
  /// Valid until the next row.
  [[nodiscard]] std::string_view cell(std::size_t column) const { return cells_[column]; }
  /// The cell with a decimal comma turned into a point, where the file's dialect has those.
  [[nodiscard]] std::string_view decimal(std::size_t column);

 private:
  void split(std::string_view line);
  void split_quoted(std::string_view line, bool may_continue);

  LineReader& lines_;
  char delimiter_ = ',';
  std::vector<std::string> header_;
  std::vector<std::string_view> cells_;
  std::vector<std::string> unquoted_;
  std::string number_;
  /// The decimal mark that the file has used so far.
  char decimal_mark_ = 0;
};

}  // namespace litebed::jobs
