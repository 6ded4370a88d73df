#include "agent/worker/partition_instance.hpp"

#include <thread>

#include <fmt/format.h>

#include "agent/worker/partition_group.hpp"
#include "runner/partition_run.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::agent {
namespace {

using InstanceState = leader::InstanceReport::State;

results::Layout layout_of(const leader::RunRecord& run) {
  results::Layout layout{run.placement, {}, run.notices, from_seconds(run.planning_seconds)};
  for (const leader::PartitionInstance* instance : run.initial_instances())
    layout.hosts.push_back(instance->host);
  return layout;
}

std::vector<leader::InstanceId> owners_before(const leader::RunRecord& run,
                                              const leader::PartitionInstance& self) {
  if (!self.prior_owners.empty()) return self.prior_owners;
  std::vector<leader::InstanceId> owners;
  for (const leader::PartitionInstance* instance : run.initial_instances()) owners.push_back(instance->id);
  return owners;
}

std::uint16_t listen_on_free_port(Mesh& mesh, const AgentSettings& settings) {
  const PortRange ports{static_cast<std::uint16_t>(settings.last_port == 0 ? 0 : settings.self.port + 1),
                        settings.last_port};
  const Time deadline = srouter::local_time() + PeerMonitor::kConnectTimeout;
  for (; srouter::local_time() < deadline; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
    if (const std::uint16_t port = mesh.listen(settings.listen_address(), ports)) return port;
  }
  throw Disconnected(fmt::format("{} has no free port from {} to {}; deploy with more --ports",
                                 settings.self.name, ports.first, ports.last));
}

/// Returns the instance that owns the partition in the end.
leader::InstanceId run_until_end_or_move(runner::PartitionRun& partition, PartitionGroup& group,
                                         MigrationProtocol& migration, leader::InstanceId self) {
  const auto save = [&] {
    try {
      return partition.save();
    } catch (const srouter::Pinned& pinned) {
      throw MigrationProtocol::Declined(pinned.what());
    }
  };
  leader::InstanceId owner = self;
  while (owner == self && !partition.advance(group)) owner = migration.complete_move(save);
  return owner;
}

}  // namespace

InstanceResult run_instance(const jobs::Experiment& experiment, const StartInstance& request,
                            const InstanceContext& context, Channel& worker) {
  const leader::RunRecord& run = request.run;
  const auto instance =
      std::find_if(run.instances.begin(), run.instances.end(),
                   [&](const leader::PartitionInstance& other) { return other.id == request.instance; });
  const bool successor = !instance->prior_owners.empty();
  const results::Layout layout = layout_of(run);
  if (layout.placement.size() != experiment.scenario.graph->routers())
    throw std::runtime_error("the leader read the job differently from this host");
  try {
    runner::Recorder recorder(experiment, context.run_folder, context.log);
    srouter::SharedRoutes routes(experiment.scenario);
    const auto on_lateness_check = [&](bool late) { worker.send(InstanceLateness{request.instance, late}); };
    runner::PartitionRun partition(experiment, layout, instance->partition, routes, recorder,
                                   {request.oversubscribed, successor, on_lateness_check});
    // If the partition is pinned, this throws, and spares the run a pause.
    if (successor) partition.save();

    Mesh mesh(context.key, request.instance, PeerMonitor::kConnectTimeout);
    const bool listens = instance != run.instances.begin();
    worker.send(InstanceListening{request.instance,
                                  listens ? listen_on_free_port(mesh, context.settings) : std::uint16_t{0}});
    Membership membership{request.instance, instance->partition, owners_before(run, *instance)};
    PeerMonitor peers(mesh, worker, membership, request.peers);
    MigrationProtocol migration(mesh, peers, membership);
    PartitionGroup group(mesh, peers, migration, membership);
    peers.connect_all();
    if (successor) {
      const auto received = migration.request_partition();
      partition.take_over(received.saved, instance->host, received.paused_at);
    }
    const leader::InstanceId owner = run_until_end_or_move(partition, group, migration, request.instance);
    peers.disconnect_all();
    if (owner != request.instance) return {InstanceState::moved, "", owner};
    if (const auto outcome = partition.finished_run())
      write_run_files(context.run_folder, experiment, layout, *outcome);
    return {InstanceState::finished};
  } catch (const srouter::Pinned& pinned) {
    return {InstanceState::declined, pinned.what()};
  } catch (const MigrationProtocol::Declined& declined) {
    return {InstanceState::declined, declined.what()};
  } catch (const Disconnected& loss) {
    return {InstanceState::disconnected, loss.what()};
  }
}

}  // namespace litebed::agent
