// Reads the trace formats that are tables. In `csv`, only the column `object` is required:
//
//     csv                          time_id_size
//
//     time,client,object,size      100 7 1839
//     100.5,alice,/a,1839          101 8 512
#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "io/text/dates.hpp"
#include "io/text/strings.hpp"
#include "io/text/table_reader.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/workload/trace_rows.hpp"

namespace litebed::jobs {
namespace {

/// Parses the whole part and the fraction separately, to keep digits that a double would lose.
std::optional<long double> parse_long_number(std::string_view text) {
  std::uint64_t whole = 0;
  const char* next = std::from_chars(text.begin(), text.end(), whole).ptr;
  const std::string_view rest(next, text.end());
  if (next == text.begin() || next - text.begin() > 19 || rest.size() > 19 ||
      !(rest.empty() || rest.front() == '.'))
    return io::parse_number(text);
  std::int64_t fraction = 0;
  std::int64_t scale = 1;
  for (const char digit : rest.substr(rest.empty() ? 0 : 1)) {
    if (digit < '0' || digit > '9') return io::parse_number(text);
    fraction = 10 * fraction + (digit - '0');
    scale *= 10;
  }
  return static_cast<long double>(whole) + static_cast<double>(fraction) / static_cast<double>(scale);
}

std::optional<Bytes> parse_byte_count(std::string_view text) {
  std::uint64_t count = 0;
  if (const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
      error == std::errc() && end == text.end() && count < UINT64_MAX / 16)
    return Bytes{count};
  // In many countries "1.000" is a thousand, so three decimals are not read as a fraction here. "1.0" is.
  const std::size_t point = text.find('.');
  const bool grouped = point != std::string_view::npos && text.size() == point + 4;
  const auto number = io::parse_number(text);
  if (number && !grouped && *number >= 0 && *number < 1e18 && *number == std::floor(*number))
    return Bytes{static_cast<std::uint64_t>(*number)};
  return parse_size(text);
}

std::optional<Time> time_unit_named(const std::string& unit) {
  static const std::map<std::string, std::string> spelled_out{
      {"sec", "s"},           {"secs", "s"},  {"seconds", "s"}, {"msec", "ms"},         {"millis", "ms"},
      {"milliseconds", "ms"}, {"usec", "us"}, {"micros", "us"}, {"microseconds", "us"}, {"nanoseconds", "ns"},
      {"minutes", "min"},     {"hours", "h"}, {"days", "d"}};
  const auto found = spelled_out.find(io::lowercase(unit));
  return parse_time("1" + (found == spelled_out.end() ? unit : found->second));
}

bool is_trace_unit(const std::string& unit) {
  return io::lowercase(unit) == "bytes" || time_unit_named(unit) || parse_size("1" + unit);
}

/// Whether a heading names the column for `role`, which is "time", "client", "object" or "size". The heading
/// may carry a unit, as in "time_ms".
bool is_column_for(const std::string& role, const std::string& heading, const TraceOptions& options) {
  if (!options.columns.contains(role)) return io::split_unit(heading, is_trace_unit).first == role;
  const auto* name = std::get_if<std::string>(&options.columns.at(role));
  return name != nullptr && io::lowercase(heading) == io::lowercase(*name);
}

io::TableReader::IsHeading has_object_column(const TraceOptions& options) {
  return [&options](const io::TableReader::Heading& cells) {
    return std::any_of(cells.begin(), cells.end(),
                       [&](const std::string& cell) { return is_column_for("object", cell, options); });
  };
}

/// Delivers a row for each row of a table. The constructor finds the columns of the object, time, client and
/// size, by the job's `columns` or else by their headings, and their units. A `delimiter` of 0 is detected.
class TableRows final : public TraceRows {
 public:
  TableRows(const TraceFile& file, const std::vector<std::string>& sample, char delimiter)
      : lines_(file.path, file.name, file.notify) {
    const TraceOptions& options = file.options;
    const bool numbered = options.columns.contains("object") &&
                          std::holds_alternative<std::size_t>(options.columns.at("object"));
    if (numbered) {
      open_numbered(options, sample, delimiter);
    } else {
      if (options.header) throw InputError(file.name + ": \"header\" goes only with numbered columns");
      const auto name =
          options.columns.contains("object") ? std::get<std::string>(options.columns.at("object")) : "object";
      table_.emplace(
          lines_, has_object_column(options),
          fmt::format(R"(a column {} ("columns" can name or number another))", io::in_quotes(name)));
    }
    unread_ = table_->header();
    object_ = *column_for("object", options);
    time_ = column_for("time", options);
    client_ = column_for("client", options);
    size_ = column_for("size", options);
    read_units(options);
    for (const std::string& name : unread_) {
      if (name.empty() || numbered || (time_ && client_ && size_)) continue;
      file.notify(
          fmt::format(R"({}: the column {} is not read; "columns" can make it the time, client or size)",
                      file.name, io::in_quotes(name)));
    }
  }

  bool next(TraceRow& row) override {
    if (!table_->next_row()) return false;
    row.object = table_->name(object_);
    if (row.object.empty()) lines_.fail("the object is missing");
    if (client_ && (row.client = table_->name(*client_)).empty()) lines_.fail("the client is missing");
    if (time_) row.seconds = read_time();
    row.size.reset();
    if (!size_ || table_->cell(*size_).empty()) return true;
    const std::string_view text = table_->decimal(*size_);
    row.size = size_unit_.empty() ? parse_byte_count(text) : parse_size(std::string(text) + size_unit_);
    if (!row.size)
      lines_.fail("expected a size as a whole number of bytes, but got " +
                  io::in_quotes(table_->cell(*size_)));
    return true;
  }

  [[nodiscard]] RowPlace place() const override { return {"line", lines_.line_number()}; }

 private:
  /// Opens a table whose object column is given by number. Unless the job says, the first line is taken for a
  /// header if none of its cells starts with a digit.
  void open_numbered(const TraceOptions& options, const std::vector<std::string>& sample, char delimiter) {
    // Go by the sample's last line, which is the least likely to be a title or a header.
    for (const char candidate : io::kDelimiters) {
      if (delimiter == 0 && io::split_cells(sample.back(), candidate).size() > 1) delimiter = candidate;
    }
    if (delimiter == 0) delimiter = ',';
    const auto last = io::split_cells(sample.back(), delimiter);
    const auto first = io::split_cells(sample.front(), delimiter);
    const auto is_numeric = [](const std::string& cell) {
      return !cell.empty() && std::isdigit(static_cast<unsigned char>(cell[0])) != 0;
    };
    const bool has_numbers = std::any_of(last.begin(), last.end(), is_numeric);
    if (!options.header && !has_numbers)
      throw InputError(lines_.name() +
                       R"(: its first line may be a header or a request; set "header" to true or false)");
    if (options.header.value_or(std::none_of(first.begin(), first.end(), is_numeric))) {
      table_.emplace(
          lines_, [&](const io::TableReader::Heading& cells) { return cells.size() == last.size(); },
          fmt::format("{} columns", last.size()));
    } else {
      table_.emplace(lines_, delimiter, first.size());
    }
  }

  std::optional<std::size_t> column_for(const std::string& role, const TraceOptions& options) {
    const io::TableReader::Heading& header = table_->header();
    std::optional<std::size_t> column;
    if (!options.columns.contains(role)) {
      for (std::size_t index = 0; index < header.size(); ++index) {
        if (unread_[index].empty() || !is_column_for(role, header[index], options)) continue;
        if (column) lines_.fail("two columns are called " + io::in_quotes(role));
        column = index;
      }
    } else if (const auto* number = std::get_if<std::size_t>(&options.columns.at(role))) {
      if (*number > header.size())
        throw InputError(fmt::format("{} has {} columns, so the {} cannot be in column {}", lines_.name(),
                                     header.size(), role, *number));
      column = *number - 1;
    } else {
      column = table_->column(std::get<std::string>(options.columns.at(role)));
    }
    if (column) unread_[*column].clear();
    return column;
  }

  void read_units(const TraceOptions& options) {
    const auto unit_of = [&](std::optional<std::size_t> column) {
      return column ? io::split_unit(table_->header()[*column], is_trace_unit).second : "";
    };
    if (const std::string unit = io::lowercase(unit_of(size_)); unit != "bytes" && unit != "b")
      size_unit_ = unit;
    const auto stated = time_unit_named(unit_of(time_));
    unit_assumed_ = !stated && !options.time_unit;
    if (options.time_unit && !time_)
      throw InputError(lines_.name() + " has no times for \"time_unit\" to explain");
    if (options.time_unit && stated && stated != options.time_unit)
      lines_.fail("the time column has another unit than \"time_unit\"");
    unit_stated_ = options.time_unit.has_value();
    time_unit_ = static_cast<long double>(
                     options.time_unit.value_or(stated.value_or(std::chrono::seconds(1))).count()) /
                 1e9L;
  }

  /// Checks the first time of a trace that states no unit. Fails, or gives a notice, if it may not be in
  /// seconds.
  void check_assumed_seconds(long double number, std::string_view text) {
    if (number > 1e11) {
      throw UnreadableFile(fmt::format(
          R"({}, {}: {} is too large for seconds since 1970; "time_unit" says what it counts, and a date needs its hyphens)",
          lines_.name(), place().text(), text));
    }
    const std::string heading = io::lowercase(table_->header()[*time_]);
    const bool like_a_spreadsheets_date = number > 30'000 && number < 60'000 && text.size() > 9;
    if ((heading != "time" && heading != "?") || like_a_spreadsheets_date)
      lines_.notice_once(R"(times are read as seconds; "time_unit" sets another unit)");
  }

  long double read_time() {
    const std::string_view cell = table_->cell(*time_);
    const bool is_date = cell.size() >= 10 && (cell[4] == '-' || cell[2] == '/');
    if (const auto date = is_date && !unit_stated_ ? io::parse_date(cell) : std::nullopt) return *date;
    // A cell with several points is a date such as 01.03.2024, so none of them is a decimal mark.
    const std::string_view text =
        std::count(cell.begin(), cell.end(), '.') > 1 ? cell : table_->decimal(*time_);
    if (const auto number = parse_long_number(text)) {
      if (std::exchange(unit_assumed_, false)) check_assumed_seconds(*number, text);
      return *number * time_unit_;
    }
    if (const auto time = unit_stated_ ? std::nullopt : parse_time(text))
      return static_cast<long double>(time->count()) / 1e9L;
    lines_.fail(fmt::format("expected a time as a number{}, but got {}",
                            unit_stated_ ? "" : " or as a date such as 2024-03-01T12:00:00",
                            io::in_quotes(cell)));
  }

  io::LineReader lines_;
  std::optional<io::TableReader> table_;
  /// A copy of the header, in which the headings of the columns in use are cleared.
  io::TableReader::Heading unread_;
  std::size_t object_ = 0;
  std::optional<std::size_t> time_;
  std::optional<std::size_t> client_;
  std::optional<std::size_t> size_;
  long double time_unit_ = 1;
  bool unit_stated_ = false;
  bool unit_assumed_ = false;
  std::string size_unit_;
};

}  // namespace

bool has_trace_header(const std::vector<std::string>& sample, const TraceOptions& options) {
  return io::TableReader::has_header(sample, has_object_column(options));
}

std::unique_ptr<TraceRows> open_trace_table(const TraceFile& file, const std::vector<std::string>& sample) {
  return std::make_unique<TableRows>(file, sample, 0);
}

std::unique_ptr<TraceRows> open_time_id_size(const TraceFile& file, const std::vector<std::string>& sample) {
  // A header, even in a comment, may show that the columns are not time, id and size, or give the time's
  // unit.
  const std::size_t width = io::split_at_blanks(sample.back()).size();
  std::vector<std::string> heading;
  io::LineReader lines(file.path, file.name, [](const std::string& /*notice*/) {});
  while (const auto line = lines.next()) {
    const std::string_view text = io::trimmed(*line);
    if (!text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) != 0) break;
    const auto words = io::split_cells(text.substr(text.starts_with('#') ? 1 : 0, io::kLongestSample), ' ');
    if (words.size() == width && io::lowercase(text).find("time") != std::string::npos) heading = words;
  }
  TraceFile numbered = file;
  if (!heading.empty() && width >= 3) {
    const std::string object = io::lowercase(heading[1]);
    const bool usual = io::lowercase(heading[0]).starts_with("time") &&
                       (object == "id" || object == "key" || object.starts_with("obj")) &&
                       io::lowercase(heading[2]).find("size") != std::string::npos;
    if (!usual && file.options.format.empty()) return open_trace_table(file, sample);
    if (!numbered.options.time_unit)
      numbered.options.time_unit = time_unit_named(io::split_unit(heading[0], is_trace_unit).second);
  }
  if (width > 3)
    file.notify(
        file.name +
        " is read as time, id and size, and its further columns are not; \"columns\" can choose others");
  numbered.options.columns = {{"time", 1U}, {"object", 2U}, {"size", 3U}};
  return std::make_unique<TableRows>(numbered, sample, ' ');
}

}  // namespace litebed::jobs
