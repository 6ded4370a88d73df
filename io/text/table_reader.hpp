#pragma once

#include <functional>
#include <vector>

#include "io/text/line_reader.hpp"

namespace litebed::io {

/// The cells of one line, without the spaces around them. A blank as the delimiter stands for any run of
/// blanks.
std::vector<std::string> split_cells(std::string_view line, char delimiter);

/// Whether it starts like "1,000" or "12.500", whose mark may group thousands as well as start a fraction.
bool may_group_thousands(std::string_view number);

/// A heading's name and its unit, in lower case but for the unit: "Delay (ms)" and "delay_ms" give "delay"
/// and "ms". The unit is empty if there is none; `is_unit` tells one from a last word.
std::pair<std::string, std::string> split_unit(std::string_view heading, bool (*is_unit)(const std::string&));

/// In the order in which they are tried.
inline constexpr std::string_view kDelimiters = "\t;,| ";

/// Reads tables as people and spreadsheets write them: with commas, semicolons, tabs, bars or blanks, quotes,
/// a title above the header, blank rows, stray spaces, and headers in any letter case.
class TableReader {
 public:
  using Heading = std::vector<std::string>;
  using IsHeading = std::function<bool(const Heading&)>;

  /// The header is the first line that `is_header` takes. `wanted` describes it, for the message if none is.
  TableReader(LineReader& lines, const IsHeading& is_header, std::string_view wanted);
  /// The header is the first line that has a column called `key_column`.
  TableReader(LineReader& lines, std::string_view key_column);
  /// For a table without a header, whose rows have `columns` cells.
  TableReader(LineReader& lines, char delimiter, std::size_t columns)
      : lines_(lines), delimiter_(delimiter), header_(columns, "?") {}

  /// Whether one of these lines is such a header.
  static bool has_header(const std::vector<std::string>& sample, const IsHeading& is_header);

  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const;
  /// Fails if there is none.
  [[nodiscard]] std::size_t column(std::string_view name) const;
  /// As the file spells it.
  [[nodiscard]] const Heading& header() const { return header_; }

  /// False at the end. After a row has been refused, it goes on with the next.
  bool next_row();
  /// Valid until the next row.
  [[nodiscard]] std::string_view cell(std::size_t column) const { return cells_[column]; }
  /// The cell without the `'` that CsvWriter puts before what looks like a formula.
  [[nodiscard]] std::string_view name(std::size_t column) const;
  /// The cell with a decimal comma turned into a point, where the file's dialect has those.
  [[nodiscard]] std::string_view decimal(std::size_t column);

 private:
  void split(std::string_view line);

  LineReader& lines_;
  char delimiter_ = ',';
  Heading header_;
  std::vector<std::string_view> cells_;
  std::vector<std::string> unquoted_;
  std::string number_;
  /// The decimal mark that the file has used so far.
  char decimal_mark_ = 0;
  /// The message for a number that may have thousands grouped, until another shows that its mark is decimal.
  std::string ambiguous_number_error_;
  bool mark_is_decimal_ = false;
};

}  // namespace litebed::io
