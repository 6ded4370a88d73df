// Detects a trace's format, and opens the reader for it.
#include "jobs/workload/trace_rows.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/text/line_reader.hpp"
#include "io/text/strings.hpp"

namespace litebed::jobs {
namespace {

bool is_time_id_size(std::string_view line) {
  const auto words = io::split_at_blanks(line);
  const auto is_numeric = [](std::string_view word) {
    return word.find_first_not_of("0123456789.,") == std::string_view::npos;
  };
  return words.size() >= 3 && is_numeric(words[0]) && is_numeric(words[2]) && !words[0].ends_with(',');
}

bool is_plainly_an_id(std::string_view line) {
  return line.find_first_of(",;|\t ") == std::string_view::npos;
}

/// Returns the name of a text format. Most of the sample's lines have to match, so a few bad ones do no harm.
std::string recognize_text(const TraceFile& file, const std::vector<std::string>& sample) {
  const auto most_are = [&](bool (*matches)(std::string_view)) {
    return 2 * std::count_if(sample.begin(), sample.end(), matches) > std::ssize(sample);
  };
  if (!file.options.columns.empty()) return "csv";
  if (most_are(is_clf_line)) return "clf";
  if (most_are(is_squid_line)) return "squid";
  // Look for a header only in the first lines. Further down, "object" may be an ordinary id.
  if (has_trace_header({sample.begin(), sample.begin() + std::min<std::ptrdiff_t>(5, std::ssize(sample))},
                       file.options))
    return "csv";
  return most_are(is_time_id_size) ? "time_id_size" : most_are(is_plainly_an_id) ? "ids" : "csv";
}

}  // namespace

std::pair<std::unique_ptr<TraceRows>, std::string> open_trace(const TraceFile& file) {
  const TraceOptions& options = file.options;
  const bool binary = options.format.empty() ? is_oracle_general(file) : options.format == "oracle_general";
  const std::vector<std::string> sample =
      binary ? std::vector<std::string>{} : io::first_lines(file.path, file.name);
  if (!binary && sample.empty()) throw InputError(file.name + " is empty");
  const std::string format = binary                   ? "oracle_general"
                             : options.format.empty() ? recognize_text(file, sample)
                                                      : options.format;
  if (format == "csv") return {open_trace_table(file, sample), format};
  const char* unused_option = !options.columns.empty()                        ? "columns"
                              : options.header                                ? "header"
                              : options.time_unit && format != "time_id_size" ? "time_unit"
                                                                              : nullptr;
  if (unused_option != nullptr)
    throw InputError(
        fmt::format("{} is in the format {}, which has no use for \"{}\"", file.name, format, unused_option));
  if (binary) return {open_oracle_general(file), format};
  if (format == "time_id_size") return {open_time_id_size(file, sample), format};
  return {open_trace_lines(file, sample, format), format};
}

}  // namespace litebed::jobs
