#pragma once

#include "jobs/workload/row_issue_counter.hpp"

namespace litebed::jobs {

/// Applies the rules that all trace formats share. A bad row is an error, or is skipped if the job says so.
/// Times count from the first request and never decrease: a row that is out of order gets the time of the one
/// before.
class CheckedRows {
 public:
  CheckedRows(const TraceFile& file, std::unique_ptr<TraceRows> rows) : file_(file), rows_(std::move(rows)) {}

  bool next(TraceRow& row);

  [[nodiscard]] Time now() const { return now_; }
  [[nodiscard]] RowPlace place() const { return rows_->place(); }
  /// The last decimal place that the timestamps use: 1 s for 3, 5 and 10, and 100 ms for 3 and 4.5.
  [[nodiscard]] Time resolution() const;

  /// See TraceRows::finish.
  std::vector<std::string> finish();

 private:
  void advance_to(long double seconds);

  const TraceFile& file_;
  std::unique_ptr<TraceRows> rows_;
  std::optional<long double> first_;
  Time now_{};
  /// The last timestamp, unless it ran backwards. A row that repeats it needs no arithmetic.
  std::optional<long double> in_order_;
  /// The greatest common divisor of all times since the first, in nanoseconds.
  Time::rep divisor_ = 0;
  bool ended_ = false;
  RowIssueCounter bad_;
  RowIssueCounter backward_;
};

}  // namespace litebed::jobs
