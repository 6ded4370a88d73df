// Refuses a setting that needs more memory than there is, before the kernel would kill the run for it.
#pragma once

#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// Throws an InputError that names the key `error_at` if this process may use less memory than `needed`.
void refuse_unless_fits(Bytes needed, const Setting& error_at);

}  // namespace litebed::jobs
