// Rough figures for what a run needs, so that one that cannot fit is refused instead of killed.
#pragma once

#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// Fails at `blamed` if this machine has less.
void refuse_unless_fits(Bytes needed, const Setting& error_at);

}  // namespace litebed::jobs
