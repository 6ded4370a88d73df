#pragma once

#include "runner/live/live_job.hpp"

namespace litebed::runner {

/// Runs a program at a router, connected to this process's standard streams, and returns its exit status. An
/// empty command is a shell. If input and output are a terminal, the program gets one too. When this process
/// is interrupted, the program is killed.
int run_at_router(LiveJob& job, LiveJob::Run run, const std::string& router,
                  const std::vector<std::string>& command);

}  // namespace litebed::runner
