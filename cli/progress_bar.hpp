#pragma once

#include <chrono>

#include "runner/local_runner.hpp"

namespace litebed::cli {

/// Shows how far a job is: as a bar on a terminal, and elsewhere as a line every few seconds.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ~ProgressBar();

  /// So many more runs are about to start.
  void expect(std::size_t runs);
  void count_run();
  void show(const runner::SweepProgress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point began_ = Clock::now();
  Clock::time_point shown_ = began_;
  std::size_t runs_ = 0;
  std::size_t ended_ = 0;
  /// Those of the rounds before this one, and of this one.
  double earlier_requests_ = 0;
  double requests_ = 0;
};

}  // namespace litebed::cli
