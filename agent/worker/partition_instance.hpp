#pragma once

#include "agent/state/settings.hpp"
#include "agent/worker/channel.hpp"
#include "jobs/spec/experiment.hpp"

namespace litebed::agent {

/// What an instance needs to know of its host.
struct InstanceContext {
  const AgentSettings& settings;
  const ClusterKey& key;
  /// Private to the instance, in the job's scratch folder.
  Path run_folder;
  Path log;
  /// The archive that `run_folder` is packed into.
  Path output;
};

/// Runs one partition of a run, in this process, until it ends or moves away. Over `worker` it receives
/// UpdatePeers, and sends InstanceListening and InstanceLateness. A fault of the job is thrown.
InstanceResult run_instance(const jobs::Experiment& experiment, const StartInstance& request,
                            const InstanceContext& context, Channel& worker);

}  // namespace litebed::agent
