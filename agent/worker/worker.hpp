#pragma once

#include "io/system/files.hpp"

namespace litebed::agent {

/// The process that an agent starts for a job. It reads the job once, and takes orders on standard input
/// until that closes.
void run_worker(const Path& agent_folder, const std::string& job);

}  // namespace litebed::agent
