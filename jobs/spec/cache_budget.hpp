#pragma once

#include "jobs/spec/sections.hpp"

namespace litebed::jobs {

/// Divides a network-wide cache budget, `{"total", "by", ...}`, among `routers`. The shares are whole numbers
/// that add up to the total.
std::vector<Capacity> divide_budget(const Setting& budget, const std::vector<RouterId>& routers,
                                    const SpecContext& context);

}  // namespace litebed::jobs
