#include "runner/watchdog.hpp"

#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "runner/crash_report.hpp"

namespace litebed::runner {

Watchdog::Watchdog(std::optional<Time> timeout, Recorder& recorder)
    : timeout_(timeout), recorder_(recorder), thread_([this](const std::stop_token& stop) { watch(stop); }) {}

void Watchdog::watch(const std::stop_token& stop) {
  using namespace std::chrono_literals;
  const Time limit = timeout_.value_or(10s);
  const Time tick = std::clamp<Time>(limit / 20, 100us, 200ms);
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any stopped;
  std::optional<srouter::ActivePart::ProgressMark> last_mark;
  Time stalled_for{};
  while (!stopped.wait_for(lock, stop, tick, [&] { return stop.stop_requested(); })) {
    const srouter::ActivePart::ProgressMark mark = watched_.progress_mark();
    // Read the running part only once, since the thread enters and leaves parts meanwhile.
    const std::string culprit = watched_.description();
    const bool in_part = culprit != srouter::ActivePart::kEngine;
    stalled_for = last_mark == mark ? stalled_for + tick : Time::zero();
    if (in_part) last_mark = mark;
    if (!in_part || stalled_for < limit) continue;
    const std::string what = fmt::format("{} has kept the clock at {} for {} of wall time", culprit,
                                         jobs::to_text(mark.first), jobs::to_text(limit));
    if (timeout_) exit_with_error(what + ", which is the job's handler_timeout");
    return recorder_.warn(what + "; set handler_timeout to end such a run, or to allow it more");
  }
}

}  // namespace litebed::runner
