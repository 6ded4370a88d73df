#pragma once

#include "srouter/clock/exchange.hpp"
#include "srouter/engine/partition.hpp"

namespace litebed::srouter {

/// Runs a partition as fast as it can go. The first partition returns the whole run's tally.
///
/// Partitions advance in windows no longer than the least delay of a link between them, so nothing that one
/// sends in a window can be due in it. A window starts at the earliest event anywhere, which skips idle time.
std::optional<Tally> run_on_virtual_clock(Partition& partition, Exchange& exchange);

}  // namespace litebed::srouter
