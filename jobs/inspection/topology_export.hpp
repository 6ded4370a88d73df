// Converts a run's topology to formats that other tools read.
#pragma once

#include "io/system/files.hpp"
#include "jobs/spec/experiment.hpp"

namespace litebed::jobs {

/// Writes a run's routers and links as GraphML, DOT or CSV, by the file's extension. Settings that all links
/// leave at their default are left out.
void export_topology(const Experiment& experiment, const Path& path, const Notify& notify);

}  // namespace litebed::jobs
