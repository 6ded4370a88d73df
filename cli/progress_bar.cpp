#include "cli/progress_bar.hpp"

#include <fmt/format.h>

#include "cli/terminal.hpp"

namespace litebed::cli {

ProgressBar::~ProgressBar() { show_status(""); }

void ProgressBar::expect(std::size_t runs) {
  runs_ += runs;
  earlier_requests_ += std::exchange(requests_, 0);
}

void ProgressBar::count_run() {
  ++ended_;
  show({0, requests_});
}

void ProgressBar::show(std::size_t runs, std::size_t ended, double under_way) {
  runs_ = std::max<std::size_t>(1, runs);
  ended_ = ended;
  // What was done before this began says nothing about the rate.
  if (!first_done_) first_done_ = static_cast<double>(ended) + under_way;
  show({under_way});
}

void ProgressBar::show(const runner::SweepProgress& progress) {
  using namespace std::chrono_literals;
  for (const auto& [run, text] : progress.warnings) {
    if (warnings_.add(run, text)) print_message("warning", fmt::format("run {}: {}", run, text));
  }
  requests_ = progress.requests;
  if (Clock::now() - shown_ < (has_status_line() ? 200ms : 5000ms)) return;
  shown_ = Clock::now();
  const double seconds = to_seconds(shown_ - began_);
  const double share =
      std::min(1.0, (static_cast<double>(ended_) + progress.runs) / static_cast<double>(runs_));
  std::string text = fmt::format("{:.0f}%, {} of {} runs", std::floor(100 * share), ended_, runs_);
  if (const double rate = (earlier_requests_ + requests_) / seconds; rate > 0) {
    text += rate < 1e4   ? fmt::format(", {:.0f} requests/s", rate)
            : rate < 1e6 ? fmt::format(", {:.0f} k requests/s", rate / 1e3)
                         : fmt::format(", {:.1f} M requests/s", rate / 1e6);
  }
  if (const double gained = share - first_done_.value_or(0) / static_cast<double>(runs_); gained > 1e-6) {
    const long left = std::lround(seconds * (1 - share) / gained);
    text += left < 3600 ? fmt::format(", {}:{:02} left", left / 60, left % 60)
                        : fmt::format(", {} h {} min left", left / 3600, left / 60 % 60);
  }
  if (!has_status_line()) return print_message("progress", text);
  constexpr std::size_t kCells = 20;
  const auto full = static_cast<std::size_t>(share * kCells);
  show_status("[" + std::string(full, '#') + std::string(kCells - full, '.') + "] " + text);
}

}  // namespace litebed::cli
