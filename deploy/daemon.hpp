// Installing, starting and stopping an agent process, on its own host.
#pragma once

#include <functional>

#include "agent/state/settings.hpp"

namespace litebed::deploy {

/// Makes the agent's folder, private, with its settings and key.
void write_agent_folder(const Path& folder, const agent::AgentSettings& settings,
                        const agent::ClusterKey& key);

/// Runs `body` in a process that outlives this one and its terminal, with its output appended to `log`.
/// Returns once `body` has called the function that it is given, or has replaced itself by another program.
/// What it throws before that is thrown here. This process must have no other threads.
void detach(const Path& log, const std::function<void(const std::function<void()>& ready)>& body);

/// Starts the agent in the background. Does nothing if it runs already.
void start_agent(const Path& folder);
/// Returns when it has ended. Does nothing if it does not run.
void stop_agent(const Path& folder);

/// Whether the folder's agent is another build than this program, or has another grace period.
bool is_outdated(const Path& folder, double grace_seconds);

/// Run from a bundle, on a host: stops the agent unless it runs with this bundle and the request's settings.
void stop_agent_unless_current(const Path& folder, const agent::InstallRequest& request);
/// Run from a bundle, on a host: makes sure that the agent runs with this bundle and the request's settings
/// and key. One that does so already is left alone. It also writes a systemd user unit.
void install_agent(const Path& folder, const agent::InstallRequest& request);

/// Throws unless the agent of this folder sees all these others up within five seconds.
void check_agent(const Path& folder, const std::vector<std::string>& peers);

}  // namespace litebed::deploy
