// Opening a lone input as a job, for the commands that describe or convert one.
#pragma once

#include "io/text/json.hpp"
#include "jobs/job.hpp"

namespace litebed::jobs {

/// Whether it is a folder, an archive, or JSON that has a "topology".
bool is_job(const Path& path);

/// The first run of a job, or of one that has the topology file `path` with these `options` and says nothing
/// else.
std::shared_ptr<const Experiment> inspect_topology(const Path& path, const Json& options,
                                                   const Notify& notify);

/// Summarizes a trace file, read with these `options`, or the requests of a job's first run, which it can
/// save.
Json inspect_trace(const Path& path, const Json& options, const std::optional<Path>& save_as,
                   const Notify& notify);

/// Throws an InputError if the file is there.
void refuse_to_overwrite(const Path& path);

}  // namespace litebed::jobs
