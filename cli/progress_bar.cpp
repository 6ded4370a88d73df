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

void ProgressBar::show(const runner::SweepProgress& progress) {
  using namespace std::chrono_literals;
  for (const std::string& text : progress.warnings) print_message("warning", text);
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
  if (share > 1e-6) {
    const long left = std::lround(seconds * (1 - share) / share);
    text += left < 3600 ? fmt::format(", {}:{:02} left", left / 60, left % 60)
                        : fmt::format(", {} h {} min left", left / 3600, left / 60 % 60);
  }
  if (!has_status_line()) return print_message("progress", text);
  constexpr std::size_t kCells = 20;
  const auto full = static_cast<std::size_t>(share * kCells);
  show_status("[" + std::string(full, '#') + std::string(kCells - full, '.') + "] " + text);
}

}  // namespace litebed::cli
