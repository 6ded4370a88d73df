// The interface between Trace and the readers of the trace formats.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include <litebed/units.hpp>

#include "io/input_error.hpp"
#include "io/system/files.hpp"

namespace litebed::jobs {

/// The keys of a job's `requests` that say how to read its trace.
struct TraceOptions {
  /// Empty to detect the format from the file's contents.
  std::string format{};
  /// Maps "time", "client", "object" or "size" to a column's name, or to its number counted from 1.
  std::map<std::string, std::variant<std::string, std::size_t>> columns{};
  /// Whether a table with numbered columns starts with a header.
  std::optional<bool> header{};
  std::optional<Time> time_unit{};
  bool skip_bad_rows = false;
};

/// One request as the file has it. Either all rows of a trace have a time or none has, and likewise for
/// clients.
struct TraceRow {
  /// A long double, because a double cannot hold a time since 1970 to the nanosecond.
  std::optional<long double> seconds;
  std::string_view client;
  std::string_view object;
  std::optional<Bytes> size;
};

/// Where a row is in its file, for messages. `unit` is "line" or "record".
struct RowPlace {
  const char* unit;
  std::size_t number;

  /// Such as "line 7".
  [[nodiscard]] std::string text() const { return unit + (" " + std::to_string(number)); }
};

/// A reader of one trace format. It delivers the rows in the order of the file.
class TraceRows {
 public:
  virtual ~TraceRows() = default;
  /// Returns false at the end of the file. The row's strings are valid until the next call. Reading can go on
  /// after an InputError for a bad row, but not after an UnreadableFile.
  virtual bool next(TraceRow& row) = 0;
  /// The place of the row that was read last.
  [[nodiscard]] virtual RowPlace place() const = 0;
};

/// A trace file, and how to read it.
struct TraceFile {
  Path path;
  /// The file's name in messages.
  std::string name;
  TraceOptions options;
  Notify notify;
};

inline constexpr std::array kTraceFormats{"csv", "ids", "time_id_size", "clf", "squid", "oracle_general"};

/// Returns a reader for the file, and the name of its format.
std::pair<std::unique_ptr<TraceRows>, std::string> open_trace(const TraceFile& file);

// The detectors and readers of each format, for open_trace. `sample` is the result of io::first_lines.
bool has_trace_header(const std::vector<std::string>& sample, const TraceOptions& options);
std::unique_ptr<TraceRows> open_trace_table(const TraceFile& file, const std::vector<std::string>& sample);
std::unique_ptr<TraceRows> open_time_id_size(const TraceFile& file, const std::vector<std::string>& sample);
bool is_clf_line(std::string_view line);
bool is_squid_line(std::string_view line);
std::unique_ptr<TraceRows> open_trace_lines(const TraceFile& file, const std::vector<std::string>& sample,
                                            const std::string& format);
bool is_oracle_general(const TraceFile& file);
std::unique_ptr<TraceRows> open_oracle_general(const TraceFile& file);

}  // namespace litebed::jobs
