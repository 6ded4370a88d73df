#pragma once

#include "srouter/clock/clock_state.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {

/// Runs a partition as fast as it can go. It returns when the run has ended or paused.
///
/// Partitions advance in windows no longer than the least delay of a link between them, so nothing that one
/// sends in a window can be due in it. A window starts at the earliest event anywhere, which skips idle time.
void run_on_virtual_clock(Partition& partition, Exchange& exchange, ClockState& state);

}  // namespace litebed::srouter
