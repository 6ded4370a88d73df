#pragma once

#include <chrono>

#include "results/sweep/message_groups.hpp"
#include "runner/local_runner.hpp"

namespace litebed::cli {

/// Shows how far a job has come, on standard error: as a bar on a terminal, and otherwise as a line every
/// five seconds. The bar is removed on destruction.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Adds the runs of a new round to the total.
  void expect(std::size_t runs);
  /// Counts a run as ended.
  void count_run();
  void show(const runner::SweepProgress& progress);
  /// For a job that is followed from outside, in place of all the above. `under_way` is as
  /// SweepProgress::runs.
  void show(std::size_t runs, std::size_t ended, double under_way);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point began_ = Clock::now();
  Clock::time_point shown_ = began_;
  std::size_t runs_ = 0;
  std::size_t ended_ = 0;
  /// The requests of the earlier rounds, and of the current one.
  double earlier_requests_ = 0;
  double requests_ = 0;
  std::optional<double> first_done_;
  results::MessageGroups warnings_;
};

}  // namespace litebed::cli
