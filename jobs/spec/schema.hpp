#pragma once

#include "io/text/json.hpp"
#include "jobs/plugins/registry.hpp"

namespace litebed::jobs {

/// A JSON Schema (draft 7) of job.json, with the keys of the registry's parts. It checks names and types. It
/// lets a part pass that it does not know, which may be a plugin's.
Json job_schema(const Registry& registry);

}  // namespace litebed::jobs
