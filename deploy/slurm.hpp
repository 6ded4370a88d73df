// Agents as one job step of a Slurm allocation. The nodes have to share the folder that deploy::home() names.
#pragma once

#include "deploy/cluster.hpp"

namespace litebed::deploy {

/// Starts an agent on each node of the allocation that this process is in, unless they run already. Agents
/// of another build or grace period are restarted.
void deploy_with_slurm(agent::PortRange ports, std::optional<Time> grace, const Notify& notify);

/// In a task of that step: fits this node's agent to what Slurm has granted, and returns its folder.
Path prepare_slurm_task(const Path& agents);

/// Ends the step, and removes the files that its agents share. Throws if an agent runs on.
void remove_slurm_step(const Cluster& cluster, const Notify& notify);

}  // namespace litebed::deploy
