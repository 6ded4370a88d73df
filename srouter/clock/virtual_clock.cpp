#include "srouter/clock/virtual_clock.hpp"

#include <algorithm>

#include "srouter/clock/window_sync.hpp"

namespace litebed::srouter {
namespace {

/// The end of the work is checked only at these times, which do not depend on the placement. They are less
/// than 1% apart, or a microsecond.
Time termination_check_after(Time time) {
  const auto now = static_cast<std::uint64_t>(time.count());
  const std::uint64_t step = std::max<std::uint64_t>(1024, std::bit_floor(now) >> 7);
  return Time((now | (step - 1)) + 1);
}

/// The event loop of run_on_virtual_clock. No partition passes a termination check before all have reached
/// it, unless the workload has a later request, which shows that the run's work is not done.
class VirtualClock {
 public:
  VirtualClock(Partition& partition, Exchange& exchange, const Interlude& interlude, ClockState& state)
      : partition_(partition),
        exchange_(exchange),
        interlude_(interlude),
        state_(state),
        sync_(partition, exchange) {}

  void run() {
    WindowSync::Survey all = survey_at_rest();
    const Time began = local_time();
    state_.resume(began, all.progress.latest);
    for (; all.progress.pausing == 0 && all.progress.next_due != kNever; all = run_until_surveyed()) {
      if (all.progress.next_due < all.next_check) continue;
      state_.mark = termination_check_after(all.progress.next_due);
      state_.draining = all.progress.opened == all.progress.closed;
      if (state_.draining) partition_.stop_background();
    }
    state_.windows.elapsed += local_time() - began;
    if (all.progress.pausing > 0) return;
    // Once more, so that the last packets count as imported.
    RunStatistics statistics = partition_.finish(survey_at_rest().progress);
    statistics.migrations = state_.migrations;
    statistics.windows = state_.windows;
    state_.statistics = sync_.gather(std::move(statistics));
    state_.ended = true;
  }

 private:
  [[nodiscard]] Time next_check() const {
    if (state_.draining) return kNever;
    const std::optional<Time> request = partition_.latest_known_request();
    return request ? std::max(state_.mark, termination_check_after(*request)) : state_.mark;
  }

  WindowSync::Survey survey_at_rest() {
    for (sync_.begin_survey({partition_.progress(), next_check()});;) {
      if (const auto all = sync_.synchronize()) return *all;
    }
  }

  WindowSync::Survey run_until_surveyed() {
    for (;;) {
      run_window();
      while (interlude_ && interlude_()) {
      }
      if (!sync_.is_surveying()) {
        PartitionProgress own = partition_.progress();
        own.pausing = exchange_.self() == 0 && exchange_.pause_wanted() ? 1 : 0;
        sync_.begin_survey({own, next_check()});
      }
      ++state_.windows.count;
      state_.windows.messages += sync_.neighbors();
      if (const auto all = sync_.synchronize()) return *all;
    }
  }

  /// It advances by one lookahead at a time, since a packet that it sends can lower the safe time. After much
  /// work it stops early, or busy partitions would come to take turns instead of running side by side.
  void run_window() {
    constexpr std::size_t kMuchWork = 200;
    const Time began = local_time();
    const Time lookahead = sync_.lookahead();
    for (std::size_t events = 0; events < kMuchWork;) {
      const Time due = partition_.next_due();
      const Time limit = std::min(sync_.safe_until(), next_check());
      if (due >= limit) break;
      const Time step = lookahead == kNever ? termination_check_after(due) - due : lookahead;
      events += partition_.run_before(due + std::min(step, limit - due));
      if (lookahead == kNever) break;
    }
    state_.windows.working += local_time() - began;
  }

  Partition& partition_;
  Exchange& exchange_;
  const Interlude& interlude_;
  ClockState& state_;
  WindowSync sync_;
};

}  // namespace

void run_on_virtual_clock(Partition& partition, Exchange& exchange, const Interlude& interlude,
                          ClockState& state) {
  VirtualClock(partition, exchange, interlude, state).run();
}

}  // namespace litebed::srouter
