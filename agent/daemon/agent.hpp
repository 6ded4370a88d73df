#pragma once

#include <functional>
#include <optional>

#include <sys/types.h>

#include "io/system/files.hpp"

namespace litebed::agent {

/// Runs the agent whose settings, key and state are in `folder`, until SIGTERM or SIGINT.
/// `on_ready` is called once it listens.
void run_agent(const Path& folder, const std::function<void()>& on_ready);

/// The process that runs the agent of that folder, if one does.
std::optional<pid_t> running_agent(const Path& folder);

}  // namespace litebed::agent
