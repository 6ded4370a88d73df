// The readers of trace files.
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

struct TraceOptions {
  /// Empty to go by the file's contents.
  std::string format{};
  /// For time, client, object and size: the column's name, or its number counted from 1.
  std::map<std::string, std::variant<std::string, std::size_t>> columns{};
  /// Whether a table with numbered columns starts with a header.
  std::optional<bool> header{};
  std::optional<Time> time_unit{};
  bool skip_bad_rows = false;
};

/// All rows of a trace have a time and a client, or none has.
struct TraceRow {
  /// Times since 1970 have more digits than a double.
  std::optional<long double> seconds;
  std::string_view client;
  std::string_view object;
  std::optional<Bytes> size;
};

struct RowPlace {
  const char* unit;
  std::size_t number;

  /// Such as "line 7".
  [[nodiscard]] std::string text() const { return unit + (" " + std::to_string(number)); }
};

class TraceRows {
 public:
  virtual ~TraceRows() = default;
  /// False at the end. The row is valid until the next call. After an InputError for a bad row it can go on,
  /// but not after an UnreadableFile.
  virtual bool next(TraceRow& row) = 0;
  /// Of the last row.
  [[nodiscard]] virtual RowPlace place() const = 0;
};

struct TraceFile {
  Path path;
  /// What messages call it.
  std::string name;
  TraceOptions options;
  Notify notify;
};

inline constexpr std::array kTraceFormats{"csv", "ids", "time_id_size", "clf", "squid", "oracle_general"};

/// Returns the format's name too.
std::pair<std::unique_ptr<TraceRows>, std::string> open_trace(const TraceFile& file);

// For open_trace.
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
