// Rough figures for what a run needs, so that one that cannot fit is refused instead of killed.
#pragma once

#include "jobs/format/setting.hpp"

namespace litebed::jobs {

/// For one partition's view of the network, without handlers and routes.
Bytes network_memory(double routers, double links);
Bytes catalog_memory(double objects);

/// Fails at `blamed` if this machine has less.
void refuse_unless_fits(Bytes needed, const Setting& blamed);

}  // namespace litebed::jobs
