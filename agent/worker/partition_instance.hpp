#pragma once

#include "agent/protocol/channel.hpp"
#include "agent/protocol/worker_messages.hpp"
#include "agent/state/settings.hpp"
#include "jobs/spec/experiment.hpp"

namespace litebed::agent {

struct InstanceContext {
  const AgentSettings& settings;
  const ClusterKey& key;
  Path run_folder;
  Path log;
};

/// Runs one partition of a run until it ends or moves away. Over `channel` it hears of the roster, and tells
/// its port and whether it runs late. What the job does wrong is thrown.
InstanceResult run_instance(const jobs::Experiment& experiment, const StartInstance& order,
                            const InstanceContext& place, Channel& channel);

}  // namespace litebed::agent
