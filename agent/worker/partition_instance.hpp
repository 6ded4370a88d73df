#pragma once

#include "agent/worker/channel.hpp"
#include "agent/worker/instance_context.hpp"
#include "jobs/spec/experiment.hpp"
#include "runner/live/live_service.hpp"

namespace litebed::agent {

/// Runs one partition of a run, in this process, until it ends or moves away. Over `worker` it receives
/// UpdatePeers, and sends the instance's events but for its end. A fault of the job is thrown. The run's
/// final tables and run.json go to `tables`.
InstanceResult run_instance(runner::LiveRun& live, const StartInstance& request,
                            const InstanceContext& context, Channel& worker, io::MemoryFiles& tables);

}  // namespace litebed::agent
