#include "results/format/csv_rows.hpp"

#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"

namespace litebed::results {

double number_in(std::string_view cell) {
  // Most cells are counts, which are quicker to read as such.
  const auto count = io::parse_count(cell);
  return count ? static_cast<double>(*count) : io::parse_number(cell).value_or(0);
}

void read_rows(const Path& file, std::initializer_list<const char*> columns,
               const std::function<void(const std::vector<std::string_view>&)>& take) {
  if (!std::filesystem::exists(file)) return;
  io::LineReader lines(file, file, [](const std::string& /*notice*/) {});
  io::TableReader table(
      lines, [](const io::TableReader::Heading& cells) { return cells.size() > 1; }, "a header");
  std::vector<std::size_t> places;
  for (const char* column : columns) {
    if (!table.find_column(column)) return;
    places.push_back(table.column(column));
  }
  for (std::vector<std::string_view> cells; table.next_row(); cells.clear()) {
    for (const std::size_t place : places) cells.push_back(table.name(place));
    take(cells);
  }
}

}  // namespace litebed::results
