#pragma once

#include "srouter/clock/clock_state.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {

/// Runs a partition as fast as it can go. It returns when the run has ended or paused.
/// Partitions advance in windows, each as far as its neighbors allow; see WindowSync.
void run_on_virtual_clock(Partition& partition, Exchange& exchange, const Interlude& interlude,
                          ClockState& state);

}  // namespace litebed::srouter
