// Reads a cache capacity that is stated for the whole network, such as {"total": "5%", "by": "degree"}.
#pragma once

#include "jobs/spec/sections.hpp"

namespace litebed::jobs {

/// Returns the capacity of each of `routers`, in their order. The capacities add up to exactly the total.
std::vector<Capacity> divide_budget(const Setting& budget, const std::vector<RouterId>& routers,
                                    const SpecContext& context);

}  // namespace litebed::jobs
