// Implements Traits::relays_everywhere, for handlers that have to see a response at every router on its path.
#pragma once

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// Appends such a handler to the chain of each router that lacks it, with the keys of the nearest router that
/// has it. Call it after all chains are assigned.
void add_relay_handlers(srouter::Scenario& scenario);

}  // namespace litebed::jobs
