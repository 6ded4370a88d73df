#pragma once

#include "io/text/json.hpp"
#include "runner/live/run_control.hpp"

namespace litebed::runner {

/// One run's entry in what `litebed status --json` prints. `result` is final or so far, if there is one.
Json status_of_run(const LiveJob::Run& run, const std::optional<results::RunResult>& result,
                   std::optional<Time> length = {});

/// All that `litebed status --json` prints.
Json status_of_job(LiveJob& job);

}  // namespace litebed::runner
