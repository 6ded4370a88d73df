#pragma once

#include "jobs/system/files.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::jobs {

/// Counts the topology of a file or of a job's first run, and writes its routes to the new file `routes`.
Census survey_topology(const Path& path, const std::optional<Path>& routes, const Notify& notify);

}  // namespace litebed::jobs
