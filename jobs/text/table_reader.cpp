#include "jobs/text/table_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "jobs/text/words.hpp"

namespace litebed::jobs {

TableReader::TableReader(LineReader& lines, std::string_view key_column) : lines_(lines) {
  constexpr std::size_t kLongestPreamble = 50;
  const std::string wanted = lowercase(key_column);
  std::string first_line;
  while (lines.line_number() < kLongestPreamble) {
    const auto line = lines.next();
    if (!line) break;
    if (first_line.empty()) first_line = trimmed(*line);
    for (const char delimiter : {',', ';', '\t', '|'}) {
      delimiter_ = delimiter;
      split_quoted(*line, false);
      header_.clear();
      for (const std::string_view name : cells_) header_.push_back(lowercase(name));
      if (std::find(header_.begin(), header_.end(), wanted) != header_.end()) return;
    }
  }
  if (first_line.empty()) throw InputError(lines.name() + " is empty");
  throw InputError(fmt::format("{}: expected a header with a column {}, but the file starts with {}",
                               lines.name(), in_quotes(key_column), in_quotes(first_line)));
}

std::optional<std::size_t> TableReader::find_column(std::string_view name) const {
  const auto found = std::find(header_.begin(), header_.end(), lowercase(name));
  if (found == header_.end()) return std::nullopt;
  if (std::count(found, header_.end(), *found) > 1) lines_.fail("two columns are called " + in_quotes(name));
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
    split(*line);
    if (std::all_of(cells_.begin(), cells_.end(), is_empty)) continue;
    while (cells_.size() > header_.size() && cells_.back().empty()) cells_.pop_back();
    while (cells_.size() < header_.size() && header_[cells_.size()].empty()) cells_.emplace_back();
    if (cells_.size() != header_.size()) {
      lines_.fail(
          fmt::format("expected {} cells, as in the header, but found {}", header_.size(), cells_.size()));
    }
    return true;
  }
  return false;
}

std::string_view TableReader::decimal(std::size_t column) {
  const std::size_t mark = cells_[column].find_first_of(".,");
  if (delimiter_ == ',' || mark == std::string_view::npos) return cells_[column];
  number_ = cells_[column];
  if (decimal_mark_ != 0 && decimal_mark_ != number_[mark]) {
    lines_.fail(in_quotes(number_) +
                " has another decimal mark than the numbers before it; write them all one way");
  }
  decimal_mark_ = std::exchange(number_[mark], '.');
  return number_;
}

void TableReader::split(std::string_view line) {
  if (line.find('"') != std::string_view::npos) return split_quoted(line, true);
  cells_.clear();
  for (std::size_t end = 0; end != std::string_view::npos; line.remove_prefix(end + 1)) {
    end = line.find(delimiter_);
    cells_.push_back(trimmed(line.substr(0, end)));
  }
}

void TableReader::split_quoted(std::string_view line, bool may_continue) {
  constexpr std::size_t kLongestCell = 1 << 20;
  unquoted_.assign(1, {});
  bool inside = false;
  while (true) {
    for (std::size_t at = 0; at < line.size(); ++at) {
      const char letter = line[at];
      if (letter == '"' && inside && line.substr(at + 1).starts_with('"')) {
        unquoted_.back() += line[++at];
      } else if (letter == '"' && (inside || trimmed(unquoted_.back()).empty())) {
        inside = !inside;
      } else if (letter == delimiter_ && !inside) {
        unquoted_.emplace_back();
      } else {
        unquoted_.back() += letter;
      }
    }
    if (!inside || !may_continue) break;
    const auto more = lines_.next();
    if (!more || unquoted_.back().size() > kLongestCell) lines_.fail("a quoted cell is never closed");
    unquoted_.back() += '\n';
    line = *more;
  }
  cells_.clear();
  for (const std::string& cell : unquoted_) cells_.push_back(trimmed(cell));
}

}  // namespace litebed::jobs
