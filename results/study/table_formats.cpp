#include "results/study/table_formats.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/csv_writer.hpp"
#include "io/text/strings.hpp"
#include "results/study/latex.hpp"

namespace litebed::results {
namespace {

/// The first row is the heading.
using TextGrid = std::vector<std::vector<std::string>>;
using TextOf = std::function<std::string(const std::string&)>;

std::string column_title(const PivotTable& table, const PivotTable::Heading& column) {
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < column.labels.size(); ++index) {
    parts.push_back((needs_its_variable(column.values[index]) ? table.column_variables[index] + " " : "") +
                    column.labels[index]);
  }
  return parts.empty() ? table.metric : fmt::to_string(fmt::join(parts, ", "));
}

/// Such as "hit_ratio: means with 95% confidence intervals, over 5 seeds".
std::string describe_cells(const PivotTable& table) {
  std::set<std::uint64_t> runs;
  for (const auto& [place, cell] : table.cells) runs.insert(cell.runs);
  if (runs.empty()) return table.metric;
  const std::string subject = table.baseline
                                  ? fmt::format("{} minus that of {}", table.metric,
                                                column_title(table, table.columns[*table.baseline]))
                                  : table.metric;
  if (*runs.rbegin() == 1) return subject + ", for one seed";
  return fmt::format("{}{}: means with 95% confidence intervals, over {}{} seeds", subject,
                     table.baseline ? ", paired by seed" : "",
                     runs.size() > 1 ? fmt::format("{} to ", *runs.begin()) : "", *runs.rbegin());
}

/// The same for all cells, so that they line up: as many as give the median interval two digits.
int table_decimals(const PivotTable& table) {
  std::vector<double> intervals;
  double greatest = 0;
  bool are_whole = true;
  for (const auto& [place, cell] : table.cells) {
    if (cell.ci95 > 0) intervals.push_back(*cell.ci95);
    greatest = std::max(greatest, std::abs(cell.mean));
    are_whole = are_whole && cell.mean == std::floor(cell.mean);
  }
  if (intervals.empty() && are_whole) return 0;
  std::ranges::sort(intervals);
  const double scale = intervals.empty() ? greatest / 100 : intervals[intervals.size() / 2];
  return std::clamp(1 - static_cast<int>(std::floor(std::log10(scale))), 0, 9);
}

/// `escape` is for users' text, and `math` for a number with its interval.
TextGrid grid_of(const PivotTable& table, const TextOf& escape, const TextOf& math) {
  TextGrid grid(1);
  for (const std::string& variable : table.row_variables) grid[0].push_back(escape(variable));
  for (const PivotTable::Heading& column : table.columns)
    grid[0].push_back(escape(column_title(table, column)));
  const int usual_decimals = table_decimals(table);
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    std::vector<std::string>& texts = grid.emplace_back();
    for (const std::string& label : table.rows[row].labels) texts.push_back(escape(label));
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      const auto found = table.cells.find({row, column});
      if (found == table.cells.end() || column == table.baseline) {
        texts.push_back(found == table.cells.end() ? "" : math("0"));
        continue;
      }
      const auto& [mean, ci95, runs] = found->second;
      // No interval is rounded to 0.
      const int decimals =
          ci95 > 0 ? std::clamp(-static_cast<int>(std::floor(std::log10(*ci95 * 2))), usual_decimals, 9)
                   : usual_decimals;
      texts.push_back(math(fmt::format("{}{:.{}f}{}", table.baseline && mean > 0 ? "+" : "", mean, decimals,
                                       ci95 ? fmt::format(" ± {:.{}f}", *ci95, decimals) : "")));
    }
  }
  return grid;
}

/// Pads the cells of each column to one width: the row's headings on the right, and numbers on the left.
TextGrid aligned(TextGrid grid, std::size_t headings) {
  for (std::size_t column = 0; column < grid[0].size(); ++column) {
    std::size_t width = 3;
    for (const auto& row : grid) width = std::max(width, io::count_characters(row[column]));
    for (auto& row : grid)
      row[column].insert(column < headings ? row[column].size() : 0,
                         width - io::count_characters(row[column]), ' ');
  }
  return grid;
}

std::string as_text(const PivotTable& table) {
  std::string text = io::on_one_line(describe_cells(table));
  for (const auto& row :
       aligned(grid_of(table, io::on_one_line, io::on_one_line), table.row_variables.size()))
    text += fmt::format("\n{}", fmt::join(row, "   "));
  return text;
}

std::string markdown_text(const std::string& text) {
  std::string safe;
  for (const char letter : io::on_one_line(text)) {
    if (std::string_view("\\`*_[]<>|&~$!").find(letter) != std::string_view::npos) safe += '\\';
    safe += letter;
  }
  return safe;
}

std::string as_markdown(const PivotTable& table) {
  const std::size_t headings = table.row_variables.size();
  TextGrid grid = aligned(grid_of(table, markdown_text, io::on_one_line), headings);
  std::vector<std::string> rule;
  for (const std::string& title : grid[0])
    rule.push_back(std::string(io::count_characters(title) - 1, '-') + (rule.size() < headings ? "-" : ":"));
  grid.insert(grid.begin() + 1, rule);
  std::string text;
  for (const auto& row : grid) text += fmt::format("| {} |\n", fmt::join(row, " | "));
  return text + "\n" + markdown_text(describe_cells(table));
}

std::string as_latex(PivotTable& table) {
  std::set<std::string> missing;
  const auto math = [](std::string number) {
    const std::string_view sign = "±";
    if (const std::size_t at = number.find(sign); at != std::string::npos)
      number.replace(at, sign.size(), "\\pm");
    return "$" + number + "$";
  };
  const std::size_t headings = table.row_variables.size();
  const TextGrid grid =
      aligned(grid_of(
                  table, [&](const std::string& text) { return latex_text(text, missing); }, math),
              headings);
  if (!missing.empty()) {
    table.warnings.push_back(fmt::format("pdflatex has no glyph for {}, so the table has the code point",
                                         io::some_of(std::vector(missing.begin(), missing.end()))));
  }
  std::string text =
      fmt::format("% {}\n\\begin{{tabular}}{{{}{}}}\n\\hline\n", io::on_one_line(describe_cells(table)),
                  std::string(headings, 'l'), std::string(table.columns.size(), 'r'));
  for (const auto& row : grid)
    text += fmt::format("{} \\\\\n{}", fmt::join(row, " & "), &row == grid.data() ? "\\hline\n" : "");
  return text + "\\hline\n\\end{tabular}";
}

std::string as_csv(const PivotTable& table) {
  std::vector<std::string> header = table.row_variables;
  for (const PivotTable::Heading& column : table.columns)
    header.insert(header.end(), {column_title(table, column), column_title(table, column) + " ci95"});
  io::MemoryFiles files;
  io::CsvWriter csv(files.path_of("table"), header);
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    for (const std::string& label : table.rows[row].labels) csv.text(label);
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      const auto cell = table.cells.find({row, column});
      cell == table.cells.end() ? csv.text("").text("")
                                : csv.number(cell->second.mean).number(cell->second.ci95);
    }
    csv.end_row();
  }
  csv.finish();
  const std::string text = io::read_file(files.path_of("table"));
  return text.substr(0, text.size() - 1);
}

/// The value itself if there is one variable, a list if there are several, and else null.
Json heading_json(const PivotTable::Heading& heading) {
  return heading.values.size() > 1 ? Json(heading.values)
         : heading.values.empty()  ? Json()
                                   : heading.values.front();
}

}  // namespace

TableFormat table_format_named(const std::string& name) {
  const std::vector<std::string> names{"text", "markdown", "latex", "csv"};
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError("--format: there is no format " + io::in_quotes(name) + io::suggest(name, names));
  return static_cast<TableFormat>(found - names.begin());
}

std::string format_table(PivotTable& table, TableFormat format) {
  if (format == TableFormat::latex) return as_latex(table);
  return format == TableFormat::text  ? as_text(table)
         : format == TableFormat::csv ? as_csv(table)
                                      : as_markdown(table);
}

std::string encode(const PivotTable& table, const std::optional<std::string>& text) {
  Json cells = Json::array();
  for (const auto& [place, cell] : table.cells) {
    cells.push_back({{"row", heading_json(table.rows[place.first])},
                     {"column", heading_json(table.columns[place.second])},
                     {"mean", cell.mean},
                     {"ci95", io::or_null(cell.ci95)},
                     {"runs", cell.runs}});
  }
  Json document = {{"metric", table.metric},
                   {"rows", table.row_variables},
                   {"columns", table.column_variables},
                   {"baseline", table.baseline ? heading_json(table.columns[*table.baseline]) : Json()},
                   {"cells", cells},
                   {"notices", table.notices},
                   {"warnings", table.warnings}};
  if (text) document["text"] = *text;
  return io::json_text(document, 2);
}

}  // namespace litebed::results
