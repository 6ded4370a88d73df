// Opens a topology file, a trace file or a job, for the commands that describe or convert them.
#pragma once

#include "io/text/json.hpp"
#include "jobs/inspection/trace_summary.hpp"
#include "jobs/job.hpp"

namespace litebed::jobs {

/// Whether the path is a folder, an archive with a job.json, or a JSON file with the key
/// "topology".
bool is_job(const Path& path);

/// Prepares a job's first run. A topology file is wrapped in a minimal job, with `options` as further keys of
/// its "topology".
std::shared_ptr<const Experiment> inspect_topology(const Path& path, const Json& options,
                                                   const Notify& notify);

/// Summarizes a trace file, which is read with `options`, or the requests of a job's first run. Only a job's
/// requests can be written to `save_as`.
Json inspect_trace(const Path& path, const Json& options, const std::optional<Path>& save_as,
                   const CurveRequest& curve, const Notify& notify);

/// Throws an InputError if the file exists.
void refuse_to_overwrite(const Path& path);

}  // namespace litebed::jobs
