#include "agent/worker/partition_instance.hpp"

#include <fmt/format.h>

#include "agent/protocol/codec.hpp"
#include "agent/worker/partition_group.hpp"
#include "runner/partition_run.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::agent {
namespace {

using State = leader::InstanceReport::State;

results::Layout layout_of(const leader::RunRecord& run) {
  results::Layout layout{run.placement, {}, run.notices, from_seconds(run.planning_seconds)};
  for (const leader::PartitionInstance& seat : run.seats) {
    if (seat.joins.empty()) layout.hosts.push_back(seat.host);
  }
  return layout;
}

std::vector<leader::RandomId> owners_before(const leader::RunRecord& run,
                                            const leader::PartitionInstance& self) {
  if (!self.joins.empty()) return self.joins;
  std::vector<leader::RandomId> owners;
  for (const leader::PartitionInstance& seat : run.seats) {
    if (seat.joins.empty()) owners.push_back(seat.id);
  }
  return owners;
}

std::uint16_t listen(Mesh& mesh, const AgentSettings& settings) {
  const PortRange ports{static_cast<std::uint16_t>(settings.last_port == 0 ? 0 : settings.self.port + 1),
                        settings.last_port};
  const Time deadline = srouter::local_time() + PartitionGroup::kPatience;
  for (; srouter::local_time() < deadline; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
    if (const std::uint16_t port = mesh.listen(settings.listen_address(), ports)) return port;
  }
  throw Disconnected(fmt::format("{} has no free port from {} to {}; deploy with more --ports",
                                 settings.self.name, ports.first, ports.last));
}

/// Returns the seat that has the partition in the end.
leader::RandomId play(runner::PartitionRun& partition, PartitionGroup& team, leader::RandomId self) {
  const auto save = [&]() -> std::optional<std::string> {
    try {
      return partition.save();
    } catch (const srouter::Pinned& pinned) {
      team.set_refusal(pinned.what());
      return std::nullopt;
    }
  };
  leader::RandomId owner = self;
  while (owner == self && !partition.advance(team)) owner = team.settle_move(save);
  team.leave();
  return owner;
}

}  // namespace

InstanceResult run_instance(const jobs::Experiment& experiment, const StartInstance& order,
                            const InstanceContext& place, Channel& channel) {
  const auto run = std::get<leader::RunRecord>(record_from(order.run));
  const auto seat =
      std::find_if(run.seats.begin(), run.seats.end(),
                   [&](const leader::PartitionInstance& other) { return other.id == order.seat; });
  const bool successor = !seat->joins.empty();
  const results::Layout layout = layout_of(run);
  if (layout.placement.size() != experiment.scenario.graph->routers())
    throw std::runtime_error("the leader read the job differently from this host");
  try {
    runner::Recorder recorder(experiment, place.run_folder, place.log);
    srouter::SharedRoutes routes(experiment.scenario);
    const auto on_lateness_check = [&](bool late) { channel.send({{"late", late}}); };
    runner::PartitionRun partition(experiment, layout, seat->partition, routes, recorder,
                                   {order.crowded, successor, on_lateness_check});
    // Finding out here that it cannot move spares the run a pause.
    if (successor) partition.save();

    Mesh mesh(place.key, order.seat);
    channel.send({{"port", seat == run.seats.begin() ? 0 : listen(mesh, place.settings)}});
    PartitionGroup team(mesh, channel, order, seat->partition, owners_before(run, *seat));
    team.assemble();
    if (successor) {
      const PartitionGroup::ReceivedPartition inheritance = team.await_partition();
      partition.take_over(inheritance.state, seat->host, inheritance.paused_at);
    }
    if (const leader::RandomId owner = play(partition, team, order.seat); owner != order.seat)
      return {State::moved, "", owner};
    if (const auto outcome = partition.outcome())
      write_outcome(place.run_folder, experiment, layout, *outcome);
    return {State::finished};
  } catch (const srouter::Pinned& pinned) {
    return {State::declined, pinned.what()};
  } catch (const PartitionGroup::Declined& declined) {
    return {State::declined, declined.what()};
  } catch (const Disconnected& loss) {
    return {State::disconnected, loss.what()};
  }
}

}  // namespace litebed::agent
