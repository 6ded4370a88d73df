// The interface between Trace and the readers of the trace formats.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include <litebed/units.hpp>

#include "io/input_error.hpp"
#include "io/text/file_sample.hpp"

namespace litebed::jobs {

/// A column's number, counted from 1; or its heading; or several of these joined by `+`, as in "1+2".
using ColumnChoice = std::variant<std::string, std::size_t>;
/// Maps a role (time, client, object, size, count or op) to its columns.
using ColumnChoices = std::map<std::string, ColumnChoice>;

/// When requests that have the same timestamp are sent.
enum class Ties : std::uint8_t { spread, together };

/// The keys of a job's `requests` that say how to read its trace.
struct TraceOptions {
  /// Empty to detect the format from the file's contents.
  std::string format{};
  ColumnChoices columns{};
  /// Maps a column to the values of the rows to keep.
  std::map<std::string, std::vector<std::string>> where{};
  /// Whether a table with numbered columns starts with a header.
  std::optional<bool> header{};
  std::optional<Time> time_unit{};
  std::optional<Ties> ties{};
  bool skip_bad_rows = false;
};

/// A trace file, and how to read it.
struct TraceFile {
  Path path;
  /// The file's name in messages.
  std::string name;
  TraceOptions options;
  Notify notify;
};

/// One request as the file has it. Either all rows of a trace have a time or none has, and likewise for
/// clients.
struct TraceRow {
  /// A long double, because a double cannot hold a time since 1970 to the nanosecond.
  std::optional<long double> seconds;
  std::string_view client;
  std::string_view object;
  std::optional<Bytes> size;
  /// The size may be of a part only, such as a key without its value. It counts unless a row has a better
  /// one.
  bool size_is_partial = false;
  /// In place of `object`, in a format that has nothing but numbers for them.
  std::optional<std::uint64_t> object_id{};
};

/// The most requests that one line may stand for, so that a wrong number cannot fill the disk.
inline constexpr int kMostRequestsInARow = 1'000'000;

/// Where a row is in its file, for messages. `unit` is "line" or "record".
struct RowPlace {
  const char* unit;
  std::size_t number;

  /// Such as "line 7".
  [[nodiscard]] std::string text() const { return unit + (" " + std::to_string(number)); }
};

/// A reader of one trace. It delivers the requests in the order of the file, and holds only one at a time.
class TraceRows {
 public:
  virtual ~TraceRows() = default;
  /// Returns false at the end of the file. The row's strings are valid until the next call. Reading can go on
  /// after an InputError for a bad row, but not after an UnreadableFile.
  virtual bool next(TraceRow& row) = 0;
  /// The place of the row that was read last.
  [[nodiscard]] virtual RowPlace place() const = 0;
  /// What a step of 1 in the timestamps stands for. It is known after the first row.
  [[nodiscard]] virtual Time time_unit() const { return std::chrono::seconds(1); }
  /// To be called after the last row. It gives the notices about the whole file, and returns the warnings.
  virtual std::vector<std::string> finish() { return {}; }
};

/// One trace format. Each is defined in its reader's file, and listed in trace_formats.cpp.
struct TraceFormat {
  const char* name;
  /// Whether the sample shows this format. It is called only with text for a text format, and only with other
  /// data for a binary one. Null for a format that has to be named.
  bool (*recognizes)(const TraceFile& file, const io::FileSample& sample);
  std::unique_ptr<TraceRows> (*open)(const TraceFile& file, const io::FileSample& sample);
  /// Which of "columns", "where", "header" and "time_unit" it takes, separated by spaces.
  std::string_view keys{};
  /// Its timestamps are whole seconds, so ties are spread by default.
  bool has_whole_seconds = false;
  bool is_binary = false;
};

/// A TraceFormat::open for a reader that is constructed from those arguments.
template <class Rows>
std::unique_ptr<TraceRows> open_as(const TraceFile& file, const io::FileSample& sample) {
  return std::make_unique<Rows>(file, sample);
}

extern const TraceFormat kArcTrace, kClfTrace, kCsvTrace, kIdsTrace, kIds32Trace, kIds64Trace,
    kJsonLinesTrace, kMetaTrace, kMsrTrace, kOracleGeneralTrace, kSpcTrace, kSquidTrace, kTimeIdSizeTrace,
    kTwitterTrace, kW3cTrace;

std::vector<std::string> trace_formats();
/// The end of an error message that names the formats, and the key that chooses one.
std::string advice_on_trace_formats();

/// Returns a reader for the file, and its format. `file` has to outlive the reader.
std::pair<std::unique_ptr<TraceRows>, const TraceFormat*> open_trace(const TraceFile& file);

}  // namespace litebed::jobs
