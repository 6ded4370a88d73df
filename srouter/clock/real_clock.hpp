#pragma once

#include <functional>

#include "srouter/clock/clock_state.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {

struct RealClockOptions {
  /// Wall-clock seconds for each emulated second.
  double time_scale = 1;
  /// Whether this partition has a core to itself, and so may spin through the last moment before an event.
  bool may_spin = true;
  /// Called twice a second, with whether more than 1% of events were later than `tolerance`.
  std::function<void(bool late)> on_lateness_check{};
  Time tolerance{};
  Interlude interlude{};
};

/// Runs each event when the wall clock reaches its due time, and measures how late that was. It returns
/// when the run has ended or paused. Emulated time stands still during a pause.
void run_on_real_clock(Partition& partition, Exchange& exchange, const RealClockOptions& options,
                       ClockState& state);

}  // namespace litebed::srouter
