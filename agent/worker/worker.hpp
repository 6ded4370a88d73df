#pragma once

#include "io/system/files.hpp"

namespace litebed::agent {

/// The process that an agent starts for a job. It serves WorkerRequests on its standard input, which is a
/// socket, until that closes.
void run_worker(const Path& agent_folder, const std::string& job);

}  // namespace litebed::agent
