#pragma once

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// Carries out Traits::relays_everywhere, once every router has the chain that the job gives it.
void add_relay_handlers(srouter::Scenario& scenario);

}  // namespace litebed::jobs
