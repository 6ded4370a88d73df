#pragma once

#include "jobs/spec/sections.hpp"

namespace litebed::jobs {

/// Divides a network-wide cache budget, `{"total", "by", ...}`, among `routers`. The shares are whole numbers
/// that add up to the total.
std::vector<Capacity> share_out(const Setting& budget, const std::vector<RouterId>& routers,
                                const Reading& reading);

}  // namespace litebed::jobs
