#include "agent/worker/partition_instance.hpp"

#include <thread>

#include <fmt/format.h>

#include "agent/worker/instance_checkpoints.hpp"
#include "agent/worker/migration_protocol.hpp"
#include "agent/worker/partition_group.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/sweep/points.hpp"
#include "runner/partition_run.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::agent {
namespace {

using namespace std::chrono_literals;
using InstanceState = leader::InstanceReport::State;
using srouter::local_time;

const leader::PartitionInstance& own_instance(const StartInstance& request) {
  return *std::find_if(request.run.instances.begin(), request.run.instances.end(),
                       [&](const leader::PartitionInstance& other) { return other.id == request.instance; });
}

results::Layout layout_of(const StartInstance& request) {
  const leader::RunRecord& run = request.run;
  results::Layout layout{run.placement, {}, run.notices, from_seconds(run.planning_seconds)};
  for (const leader::PartitionInstance* instance : run.initial_instances())
    layout.hosts.push_back(instance->host);
  for (const auto& [partition, staying] : request.splits) layout.split(partition, staying);
  return layout;
}

Membership membership_of(const leader::RunRecord& run, const leader::PartitionInstance& self) {
  Membership membership{self.id, self.partition, self.prior_owners,
                        run.resumes ? run.resumes->checkpoint + 1 : 0};
  if (!self.prior_owners.empty()) return membership;
  for (const leader::PartitionInstance* instance : run.initial_instances())
    membership.owners.push_back(instance->id);
  return membership;
}

/// One partition instance, from building its routers until the run ends or they have moved away.
class RunningPartition {
 public:
  /// Throws a std::system_error if this host cannot start it.
  RunningPartition(runner::LiveRun& live, const StartInstance& request, const InstanceContext& context,
                   Channel& worker)
      : live_(live), experiment_(live.experiment), request_(request), context_(context), worker_(worker) {
    if (layout_.placement.size() != experiment_.scenario.graph->routers())
      throw std::runtime_error("the leader read the job differently from this host");
    if (request.run.resumes && !is_target_) {
      const runner::Checkpoint checkpoint =
          checkpoints_.restore(request.run.resumes->files.at(self_.partition));
      if (checkpoint.placement != layout_.placement)
        throw runner::UnusableCheckpoint("it has other partitions");
      live.steerer.restore(checkpoint.steering);
      build(true);
      partition_->restore(checkpoint.partitions.at(self_.partition));
    } else {
      build(is_target_);
    }
    // This spares the run a pause.
    if (const auto pinned = is_target_ ? partition_->pinned_routers() : runner::PartitionRun::PinnedRouters();
        pinned.are_all)
      throw MigrationProtocol::Declined(pinned.reason);
    const bool listens = &self_ != request.run.instances.data();
    worker.send(InstanceListening{self_.id, listens ? listen_on_free_port() : std::uint16_t{0}});
  }

  InstanceResult run(io::MemoryFiles& tables) {
    peers_.connect_all(network_timeout_);
    if (is_target_) take_over();
    const MigrationProtocol::PauseHandlers handlers{
        std::bind_front(&RunningPartition::save_for, this),
        std::bind_front(&RunningPartition::on_split, this),
        std::bind_front(&RunningPartition::write_checkpoint, this),
        [this] { return service_.has_order() ? std::optional(service_.next_order()) : std::nullopt; },
        [this](const runner::SteeringOrder& order) {
          return live_.steerer.survey(order, std::array{partition_->live()});
        },
        std::bind_front(&RunningPartition::steer, this)};
    leader::InstanceId owner = self_.id;
    for (schedule_checkpoint(); owner == self_.id && !partition_->advance(group_);)
      owner = migration_.complete_pause(handlers);
    peers_.disconnect_all();
    if (owner != self_.id) return {InstanceState::moved, "", owner};

    const auto outcome = partition_->finished_run();
    if (!outcome) return {InstanceState::finished};
    const results::RunResult result =
        write_run_tables(std::bind_front(&io::MemoryFiles::path_of, &tables), experiment_, layout_, *outcome);
    io::write_file(tables.path_of(results::kRunFile), results::encode(result) + "\n");
    if (context_.repeats_until.empty()) return {InstanceState::finished};
    return {.state = InstanceState::finished,
            .value = results::number_of(results::values_by_column(result).get(context_.repeats_until))};
  }

 private:
  void build(bool successor) {
    partition_.reset();
    recorder_.emplace(experiment_, context_.run_folder, context_.log).show_progress_in(progress_);
    partition_.emplace(
        experiment_, layout_, membership_.partition, routes_, *recorder_,
        runner::PartitionRun::Options{
            .oversubscribed = request_.oversubscribed,
            .successor = successor,
            .on_lateness_check = [this](bool late) { report_progress(late); },
            .interlude = [this](const runner::LivePartition& own) { return service_.serve(0, own); }});
  }

  std::uint16_t listen_on_free_port() {
    const AgentSettings& settings = context_.settings;
    const PortRange ports{static_cast<std::uint16_t>(settings.last_port == 0 ? 0 : settings.self.port + 1),
                          settings.last_port};
    // Well before the other instances stop waiting for this one.
    const Time deadline = local_time() + network_timeout_ / 2;
    for (; local_time() < deadline; std::this_thread::sleep_for(100ms)) {
      if (const std::uint16_t port = mesh_.listen(settings.listen_address(), ports)) return port;
    }
    throw std::system_error(
        std::make_error_code(std::errc::address_in_use),
        fmt::format("no port from {} to {} is free; deploy with more --ports", ports.first, ports.last));
  }

  void report_progress(bool late) {
    worker_.send(InstanceProgress{self_.id, progress_.share_of(experiment_.forecast.length), late});
  }

  bool pause_wanted() {
    const Time now = local_time();
    if (experiment_.clock == jobs::Clock::virtual_time && now >= next_progress_report_) {
      next_progress_report_ = now + 500ms;
      report_progress(false);
    }
    return migration_.pause_wanted() || service_.has_order() || now >= next_checkpoint_;
  }

  void take_over() {
    const auto [state, paused_at] = migration_.request_partition();
    if (!state.staying.empty() || !state.steering.empty()) {
      partition_.reset();
      live_.steerer.restore(state.steering);
      if (!state.staying.empty()) layout_.split(self_.partition, state.staying);
      build(true);
    }
    state.staying.empty() ? partition_->take_over(state.saved, self_.host, paused_at)
                          : partition_->take_over_split(state.saved, self_.host, paused_at);
  }

  void steer(const runner::SteeringOrder& order, const runner::Standstill& all) {
    runner::LiveReply reply =
        live_.steerer.carry_out(order, all, std::array{partition_->live()}, layout_.placement);
    if (membership_.partition == 0) service_.conclude_order(std::move(reply));
  }

  MoveState save_for(leader::InstanceId target) {
    try {
      return {.saved = partition_->save(), .steering = live_.steerer.save()};
    } catch (const srouter::Pinned& first) {
      auto [staying, reason, are_all] = partition_->pinned_routers();
      if (are_all || staying.empty()) throw MigrationProtocol::Declined(first.what());
      on_split(membership_.partition, staying);
      worker_.send(InstanceSplit{self_.id, {target, staying, reason}});
      return {0, partition_->save_split(), std::move(staying), live_.steerer.save()};
    }
  }

  void on_split(srouter::PartitionId partition, const std::vector<RouterId>& staying) {
    layout_.split(partition, staying);
    partition_->on_layout_split();
  }

  void schedule_checkpoint() {
    if (experiment_.checkpoint) next_checkpoint_ = local_time() + *experiment_.checkpoint;
  }

  void write_checkpoint() {
    runner::Checkpoint checkpoint{layout_.placement, std::vector<std::string>(layout_.hosts.size()),
                                  live_.steerer.save()};
    const bool saved =
        !(checkpoint.partitions[membership_.partition] = partition_->save_for_checkpoint()).empty();
    try {
      // The leader goes on from a checkpoint with the partitions that the attempt began with.
      if (saved && layout_.placement == request_.run.placement) {
        const std::string name = leader::checkpoint_file(self_.id, membership_.epoch);
        worker_.send(InstanceCheckpoint{self_.id, checkpoints_.store(std::move(checkpoint), name)});
      }
    } catch (const std::runtime_error& error) {
      recorder_->warn_of_missed_checkpoint(error.what());
    }
    schedule_checkpoint();
  }

  runner::LiveRun& live_;
  const jobs::Experiment& experiment_;
  const StartInstance& request_;
  const InstanceContext& context_;
  Channel& worker_;
  const leader::PartitionInstance& self_ = own_instance(request_);
  /// It is the target of a migration.
  bool is_target_ = !self_.prior_owners.empty();
  /// After a cut, TCP can take as long again to send anew.
  Time network_timeout_ = std::max<Time>(30s, 2 * context_.settings.grace() + 5s);
  results::Layout layout_ = layout_of(request_);
  Membership membership_ = membership_of(request_.run, self_);

  InstanceCheckpoints checkpoints_{context_, request_.run};
  Time next_checkpoint_ = kNever;
  runner::RunProgress progress_;
  runner::LiveService service_{live_, 1};
  Time next_progress_report_ = local_time() + 500ms;
  srouter::SharedRoutes routes_{experiment_.scenario};
  std::optional<runner::Recorder> recorder_;
  std::optional<runner::PartitionRun> partition_;

  Mesh mesh_{context_.key, self_.id, network_timeout_};
  PeerMonitor peers_{mesh_, worker_, membership_, request_.peers};
  MigrationProtocol migration_{mesh_, peers_, membership_};
  PartitionGroup group_{mesh_, peers_, membership_, [this] { return pause_wanted(); }};
};

}  // namespace

InstanceResult run_instance(runner::LiveRun& live, const StartInstance& request,
                            const InstanceContext& context, Channel& worker, io::MemoryFiles& tables) {
  std::optional<RunningPartition> partition;
  try {
    return partition.emplace(live, request, context, worker).run(tables);
  } catch (const std::system_error& error) {
    if (partition) throw;
    return {InstanceState::unstarted, error.what()};
  } catch (const runner::UnusableCheckpoint& reason) {
    return {InstanceState::unrestored, reason.what()};
  } catch (const MigrationProtocol::Declined& declined) {
    return {InstanceState::declined, declined.what()};
  } catch (const Disconnected& loss) {
    return {InstanceState::disconnected, loss.what()};
  }
}

}  // namespace litebed::agent
