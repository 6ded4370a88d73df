#pragma once

#include <functional>
#include <optional>

#include <sys/types.h>

#include "io/system/files.hpp"

namespace litebed::agent {

/// Runs the agent whose settings, key and state are in `folder`, until SIGTERM or SIGINT, or until its host
/// is forgotten. `on_ready` is called once it listens.
void run_agent(const Path& folder, const std::function<void()>& on_ready);

/// The process that runs the agent of that folder, if one does.
std::optional<pid_t> running_agent(const Path& folder);

/// Whether the folder's last agent was this build of litebed. It needs no connection, and so works whatever
/// protocol that agent speaks.
bool runs_this_build(const Path& folder);

}  // namespace litebed::agent
