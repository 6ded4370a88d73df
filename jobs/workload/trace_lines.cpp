// Reads the trace formats that have one request on each line, but are not tables:
//
//     clf      host - - [01/Aug/1995:00:00:01 -0400] "GET /a HTTP/1.0" 200 1839
//     squid    1700000000.123 12 10.0.0.1 TCP_MISS/200 1839 GET http://a.example/ - DIRECT/- text/html
//     ids      /a
#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "io/text/dates.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"
#include "jobs/workload/trace_rows.hpp"

namespace litebed::jobs {
namespace {

/// Parses a line into `row`. Returns false if the line is not in the format.
using ReadLine = bool (*)(std::string_view line, TraceRow& row);

/// A log has the number of bytes sent, which is the object's size only with status 200. Returns false if a
/// field is malformed.
bool take_size_if_whole(std::string_view status, std::string_view bytes, TraceRow& row) {
  const auto count = io::parse_number(bytes);
  if (status.size() != 3 || !io::parse_number(status) || (bytes != "-" && !(count >= 0 && count < 1e18)))
    return false;
  row.size =
      status == "200" && count ? std::optional(Bytes{static_cast<std::uint64_t>(*count)}) : std::nullopt;
  return true;
}

/// The Common Log Format is `host ident user [date] "METHOD URL PROTOCOL" status bytes`. The further fields
/// of the Combined Log Format are ignored.
bool read_clf_line(std::string_view line, TraceRow& row) {
  const std::size_t open = line.find(" [");
  const std::size_t close = line.find("] \"", open);
  if (close == std::string_view::npos) return false;
  row.client = line.substr(0, line.find(' '));
  row.seconds = io::parse_date(line.substr(open + 2, close - open - 2));
  line.remove_prefix(close + 3);
  std::size_t end = line.find("\" ");
  while (end != std::string_view::npos && end > 0 && line[end - 1] == '\\') end = line.find("\" ", end + 1);
  if (end == std::string_view::npos || !row.seconds) return false;
  std::string_view request = line.substr(0, end);
  request = request.substr(0, request.rfind(" HTTP/"));
  if (request.find(' ') == std::string_view::npos) return false;
  row.object = io::trimmed(request.substr(request.find(' ')));
  const auto rest = io::split_at_blanks(line.substr(end + 2, 64));
  return !row.object.empty() && rest.size() >= 2 && take_size_if_whole(rest[0], rest[1], row);
}

/// Squid's access log is `time elapsed client result/status bytes method URL ...`.
bool read_squid_line(std::string_view line, TraceRow& row) {
  const auto words = io::split_at_blanks(line.substr(0, 1 << 20));
  if (words.size() < 7 || !io::parse_number(words[1]) || words[3].find('/') == std::string_view::npos)
    return false;
  const auto seconds = io::parse_number(words[0]);
  // The times are whole milliseconds. Rounding removes the error of having parsed them as a double.
  row = {std::round(static_cast<long double>(seconds.value_or(0)) * 1000) / 1000, words[2], words[6], {}};
  return seconds && take_size_if_whole(words[3].substr(words[3].find('/') + 1), words[4], row);
}

bool read_id_line(std::string_view line, TraceRow& row) {
  row.object = line;
  return true;
}

/// Delivers a row for each line, parsed by a ReadLine function. It skips the first `headings` lines, blank
/// lines, and comments, unless the job states the format "ids".
class LineRows final : public TraceRows {
 public:
  LineRows(const TraceFile& file, ReadLine read, const char* expected, std::size_t headings)
      : lines_(file.path, file.name, file.notify),
        read_(read),
        expected_(expected),
        comments_(file.options.format != "ids") {
    for (; headings > 0; --headings) {
      const std::string heading(lines_.next_data_line().value_or(""));
      file.notify(fmt::format("{}: line {}, {}, is taken for a heading", file.name, lines_.line_number(),
                              io::in_quotes(heading)));
    }
  }

  bool next(TraceRow& row) override {
    auto line = lines_.next();
    for (; line && (io::trimmed(*line).empty() || (comments_ && io::trimmed(*line).starts_with('#')));
         line = lines_.next()) {
      if (read_ == read_id_line && !io::trimmed(*line).empty())
        lines_.notice_once(R"(a line that starts with # is a comment; with "format": "ids" it is an id)");
    }
    if (line) line = io::trimmed(*line);
    if (line && !read_(*line, row))
      lines_.fail(fmt::format("expected {}, but got {}", expected_, io::in_quotes(*line)));
    return line.has_value();
  }

  [[nodiscard]] RowPlace place() const override { return {"line", lines_.line_number()}; }

 private:
  io::LineReader lines_;
  ReadLine read_;
  const char* expected_;
  bool comments_;
};

/// How many lines, at most two, at the top of a list of ids are headings: words above numeric ids, or else a
/// sentence or a column name such as "url".
std::size_t headings_above_ids(const std::vector<std::string>& sample) {
  const auto is_id = [numbers = io::parse_number(sample.back()).has_value()](const std::string& line) {
    const std::string word = io::lowercase(line);
    const bool names_a_column =
        word.ends_with("_id") ||
        std::set<std::string>{"id", "ids", "key", "url", "name", "item", "object", "file", "path"}.contains(
            word);
    return numbers ? io::parse_number(line).has_value()
                   : line.find(' ') == std::string::npos && !names_a_column;
  };
  const auto first = std::find_if(sample.begin(), sample.end(), is_id);
  const bool few = first - sample.begin() <= 2 && 2 * (first - sample.begin()) < std::ssize(sample);
  return few && std::all_of(first, sample.end(), is_id) ? static_cast<std::size_t>(first - sample.begin())
                                                        : 0;
}

}  // namespace

bool is_clf_line(std::string_view line) {
  TraceRow row;
  return read_clf_line(line, row);
}

bool is_squid_line(std::string_view line) {
  TraceRow row;
  return read_squid_line(line, row);
}

std::unique_ptr<TraceRows> open_trace_lines(const TraceFile& file, const std::vector<std::string>& sample,
                                            const std::string& format) {
  if (format == "clf")
    return std::make_unique<LineRows>(file, read_clf_line, "a line of the Common or Combined Log Format", 0);
  if (format == "squid")
    return std::make_unique<LineRows>(file, read_squid_line, "a line of Squid's access log", 0);
  return std::make_unique<LineRows>(file, read_id_line, "",
                                    file.options.format.empty() ? headings_above_ids(sample) : 0);
}

}  // namespace litebed::jobs
