#include "runner/watchdog.hpp"

#include <fmt/core.h>

#include "jobs/settings/quantities.hpp"
#include "runner/crash_report.hpp"

namespace litebed::runner {

Watchdog::Watchdog(std::optional<Time> timeout, Recorder& recorder)
    : timeout_(timeout), recorder_(recorder), thread_([this](const std::stop_token& stop) { watch(stop); }) {}

void Watchdog::watch(const std::stop_token& stop) {
  using namespace std::chrono_literals;
  const Time patience = timeout_.value_or(10s);
  const Time tick = std::clamp<Time>(patience / 20, 100us, 200ms);
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any stopped;
  std::optional<srouter::ActivePart::ProgressMark> stood_at;
  Time stood{};
  while (!stopped.wait_for(lock, stop, tick, [&] { return stop.stop_requested(); })) {
    const srouter::ActivePart::ProgressMark headway = watched_.progress_mark();
    // From one sample, since the thread goes in and out of parts meanwhile.
    const std::string culprit = watched_.description();
    const bool in_part = culprit != srouter::ActivePart::kEngine;
    stood = stood_at == headway ? stood + tick : Time::zero();
    if (in_part) stood_at = headway;
    if (!in_part || stood < patience) continue;
    const std::string what = fmt::format("{} has kept the clock at {} for {} of wall time", culprit,
                                         jobs::to_text(headway.first), jobs::to_text(patience));
    if (timeout_) die_with(what + ", which is the job's handler_timeout");
    return recorder_.warn(what + "; set handler_timeout to end such a run, or to allow it more");
  }
}

}  // namespace litebed::runner
