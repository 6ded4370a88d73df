// The JSON Schema of job.json, with which editors complete and check keys.
#pragma once

#include "io/text/json.hpp"
#include "jobs/plugins/registry.hpp"

namespace litebed::jobs {

/// A draft-7 schema that checks key names and types, those of the registry's parts included. It accepts an
/// unknown part, which may come from a plugin.
Json job_schema(const Registry& registry);

}  // namespace litebed::jobs
