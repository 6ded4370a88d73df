// Rough figures for what a run needs, so that one that cannot fit is refused instead of killed.
#pragma once

#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// For a network in one partition, without handlers and routes.
Bytes network_memory(double routers, double links);
/// For a catalog with so many different popularities, and one partition's counts.
Bytes catalog_memory(double objects, std::size_t popularities = 1);
/// What each further thread adds to those two.
Bytes thread_memory(double routers, double links, double objects);

/// Fails at `blamed` if this machine has less.
void refuse_unless_fits(Bytes needed, const Setting& error_at);

}  // namespace litebed::jobs
