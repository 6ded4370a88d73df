#pragma once

#include "srouter/clock/exchange.hpp"
#include "srouter/engine/partition.hpp"

namespace litebed::srouter {

struct RealClockOptions {
  /// Wall-clock seconds for each emulated second.
  double time_scale = 1;
  /// Whether this partition has a core to itself, and so may spin through the last moment before an event.
  bool may_spin = true;
};

/// Runs each event when the wall clock reaches its due time, and measures how late that was. The first
/// partition returns the whole run's tally.
std::optional<Tally> run_on_real_clock(Partition& partition, Exchange& exchange,
                                       const RealClockOptions& options);

}  // namespace litebed::srouter
