#include "io/text/table_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/text/strings.hpp"

namespace litebed::io {
namespace {

/// Splits a line into `cells`, continuing the last cell. `inside` says whether the line starts inside quotes,
/// and the result whether it ends inside them.
bool add_cells(std::string_view line, char delimiter, bool inside, std::vector<std::string>& cells) {
  bool blank_so_far = cells.back().empty();
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char letter = line[at];
    const bool blank = letter == ' ' || letter == '\t';
    if (letter == '"' && inside && line.substr(at + 1).starts_with('"')) {
      cells.back() += line[++at];
    } else if (letter == '"' && (inside || blank_so_far)) {
      inside = !inside;
    } else if (!inside && (delimiter == ' ' ? blank : letter == delimiter)) {
      if (delimiter != ' ' || !blank_so_far) cells.emplace_back();
      blank_so_far = true;
      continue;
    } else {
      cells.back() += letter;
    }
    blank_so_far = blank_so_far && blank;
  }
  return inside;
}

/// Among the delimiters that split the line into a valid header, the one that gives the most cells. Blanks
/// count only if no other delimiter works.
std::optional<char> delimiter_of_header(std::string_view line, const TableReader::IsHeading& is_header) {
  std::optional<char> best;
  std::size_t most = 0;
  for (const char delimiter : kDelimiters) {
    const TableReader::Heading cells = split_cells(line, delimiter);
    // A table of one column shows no delimiter, so it is taken to be comma-separated.
    if ((delimiter == ' ' && best) || (cells.size() == 1 && delimiter != ',') || cells.size() <= most ||
        !is_header(cells))
      continue;
    best = delimiter;
    most = cells.size();
  }
  return best;
}

}  // namespace

std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  std::vector<std::string> cells(1);
  add_cells(delimiter == ' ' ? trimmed(line) : line, delimiter, false, cells);
  for (std::string& cell : cells) cell = trimmed(cell);
  return cells;
}

bool may_group_thousands(std::string_view number) {
  constexpr std::string_view kDigits = "0123456789";
  const std::size_t mark = number.find_first_not_of(kDigits);
  if (mark == 0 || mark > 3 || number[0] == '0' || (number[mark] != '.' && number[mark] != ',')) return false;
  return std::min(number.find_first_not_of(kDigits, mark + 1), number.size()) == mark + 4;
}

bool TableReader::has_header(const std::vector<std::string>& sample, const IsHeading& is_header) {
  return std::any_of(sample.begin(), sample.end(), [&](const std::string& line) {
    return delimiter_of_header(line, is_header).has_value();
  });
}

TableReader::TableReader(LineReader& lines, const IsHeading& is_header, std::string_view wanted)
    : lines_(lines) {
  const std::vector<std::string> sample = sample_text(lines.path(), lines.name()).lines;
  // A title may contain a column's name as a word, so blanks separate a header only if no other delimiter
  // does.
  const bool blanks = std::none_of(sample.begin(), sample.end(), [&](const std::string& line) {
    return delimiter_of_header(line, is_header).value_or(' ') != ' ';
  });
  for (std::size_t data_lines = 0; data_lines < sample.size();) {
    const auto whole = lines.next();
    if (!whole) break;
    const std::string_view line = whole->substr(0, kLongestSample);
    const bool comment = trimmed(line).starts_with('#');
    data_lines += comment || trimmed(line).empty() ? 0U : 1U;
    const std::string_view text = comment ? trimmed(line).substr(1) : line;
    const auto delimiter = delimiter_of_header(text, is_header);
    if (!delimiter || (comment && has_header(sample, is_header)) || (delimiter == ' ' && !blanks)) {
      if (!comment && !trimmed(line).empty()) title_.emplace_back(line);
      continue;
    }
    delimiter_ = *delimiter;
    header_ = split_cells(text, delimiter_);
    return;
  }
  if (sample.empty()) throw InputError(lines.name() + " is empty");
  throw InputError(fmt::format("{}: expected a header with {}, but the file starts with {}", lines.name(),
                               wanted, in_quotes(sample.front())));
}

TableReader::TableReader(LineReader& lines, std::string_view key_column)
    : TableReader(
          lines,
          [key = lowercase(key_column)](const Heading& cells) {
            return std::any_of(cells.begin(), cells.end(),
                               [&](const std::string& cell) { return lowercase(cell) == key; });
          },
          "a column " + in_quotes(key_column)) {}

std::optional<std::size_t> TableReader::find_column(std::string_view name) const {
  const auto is_wanted = [wanted = lowercase(name)](const std::string& heading) {
    return lowercase(heading) == wanted;
  };
  const auto found = std::find_if(header_.begin(), header_.end(), is_wanted);
  if (found == header_.end()) return std::nullopt;
  if (std::count_if(found, header_.end(), is_wanted) > 1)
    lines_.fail("two columns are called " + in_quotes(name));
  return found - header_.begin();
}

std::size_t TableReader::column(std::string_view name) const {
  const auto found = find_column(name);
  if (!found) lines_.fail("there is no column " + in_quotes(name) + suggest(name, header_));
  return *found;
}

bool TableReader::next_row() {
  const auto is_empty = [](std::string_view cell) { return cell.empty(); };
  while (const auto line = lines_.next()) {
    if (line->starts_with('#')) {
      // Without a space after the #, the line may have been meant as a row.
      if (!line->starts_with("# "))
        lines_.notice_once("a line that starts with # is a comment; a name that does needs quotes");
      continue;
    }
    const bool quoted = line->find('"') != std::string_view::npos &&
                        (!greedy_column_ || std::count(line->begin(), line->end(), '"') % 2 == 0);
    split(*line, quoted);
    if (std::all_of(cells_.begin(), cells_.end(), is_empty)) continue;
    while (cells_.size() > header_.size() && cells_.back().empty()) cells_.pop_back();
    if (cells_.size() > header_.size() && greedy_column_ && !quoted) join_surplus_cells();
    while (cells_.size() < header_.size() && header_[cells_.size()].empty()) cells_.emplace_back();
    if (cells_.size() == header_.size()) return true;

    lines_.fail(
        fmt::format("expected {} cells, as the table has, but found {}", header_.size(), cells_.size()));
  }
  if (!ambiguous_number_error_.empty() && !mark_is_decimal_) throw UnreadableFile(ambiguous_number_error_);
  return false;
}

std::string_view TableReader::name(std::size_t column) const {
  const std::string_view text = cells_[column];
  return text.size() > 1 && text[0] == '\'' &&
                 std::string_view("=+-@").find(text[1]) != std::string_view::npos
             ? text.substr(1)
             : text;
}

std::string_view TableReader::decimal(std::size_t column) {
  if (delimiter_ == ',') return cells_[column];
  const std::size_t mark = cells_[column].find_first_of(".,");
  if (mark == std::string_view::npos) return cells_[column];
  number_ = cells_[column];
  if (decimal_mark_ != 0 && decimal_mark_ != number_[mark]) {
    lines_.fail(in_quotes(number_) +
                " has another decimal mark than the numbers before it; write them all one way");
  }
  // Spreadsheets that separate cells with semicolons write decimal commas, and the others decimal points.
  if ((number_[mark] == ',') == (delimiter_ == ';') || !may_group_thousands(number_)) {
    mark_is_decimal_ = true;
  } else if (ambiguous_number_error_.empty()) {
    ambiguous_number_error_ = fmt::format(
        "{}, line {}: {} may be a fraction or have its thousands grouped; write it without grouping, or with "
        "other than three decimals",
        lines_.name(), lines_.line_number(), in_quotes(number_));
  }
  decimal_mark_ = std::exchange(number_[mark], '.');
  return number_;
}

void TableReader::join_surplus_cells() {
  if (*greedy_column_ >= header_.size()) return cells_.resize(header_.size());
  const auto first = cells_.begin() + static_cast<std::ptrdiff_t>(*greedy_column_);
  const auto last = first + (std::ssize(cells_) - std::ssize(header_));
  *first = {first->begin(), last->end()};
  cells_.erase(first + 1, last + 1);
}

void TableReader::split(std::string_view line, bool quoted) {
  constexpr std::size_t kLongestQuotedRow = 1 << 20;
  cells_.clear();
  if (line.size() > kLongestQuotedRow) lines_.fail("a row of a table can have at most 1 MiB");
  if (!quoted) {
    if (delimiter_ == ' ') return static_cast<void>(cells_ = split_at_blanks(line));
    std::size_t start = 0;
    for (std::size_t end = 0; end <= line.size(); ++end) {
      if (end < line.size() && line[end] != delimiter_) continue;
      const std::string_view cell(line.data() + start, end - start);
      // Most cells have visible ASCII at both ends.
      const auto is_visible = [](char letter) { return letter > ' ' && letter <= '~'; };
      cells_.push_back(cell.empty() || (is_visible(cell.front()) && is_visible(cell.back())) ? cell
                                                                                             : trimmed(cell));
      start = end + 1;
    }
    return;
  }
  unquoted_.assign(1, {});
  const std::size_t first_line = lines_.line_number();
  std::size_t length = 0;
  for (bool inside = false;
       (inside = add_cells(delimiter_ == ' ' ? trimmed(line) : line, delimiter_, inside, unquoted_));) {
    length += line.size() + 1;
    const auto more = length > kLongestQuotedRow ? std::nullopt : lines_.next();
    // The open quote has consumed the following rows too, so this is not a bad row that could be skipped.
    if (!more)
      throw UnreadableFile(
          fmt::format("{}, line {}: a quoted cell is never closed", lines_.name(), first_line));
    unquoted_.back() += '\n';
    line = *more;
  }
  for (const std::string& cell : unquoted_) cells_.push_back(trimmed(cell));
}

}  // namespace litebed::io
