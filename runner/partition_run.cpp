#include "runner/partition_run.hpp"

#include <set>

#include <fmt/format.h>
#include <sys/prctl.h>

#include "io/system/machine.hpp"
#include "jobs/plugins/python.hpp"
#include "jobs/settings/quantities.hpp"
#include "runner/checkpoint.hpp"
#include "runner/partitioning/grouping.hpp"
#include "runner/watchdog.hpp"
#include "srouter/clock/virtual_clock.hpp"

namespace litebed::runner {

using srouter::local_time;

void PartitionRun::supervise(const std::function<void()>& call) {
  const Watchdog watchdog(experiment_.handler_timeout, recorder_);
  try {
    call();
  } catch (...) {
    srouter::rethrow_with_blame();
  }
}

PartitionRun::PartitionRun(const jobs::Experiment& experiment, const results::Layout& layout,
                           srouter::PartitionId self, srouter::SharedRoutes& routes, Recorder& recorder,
                           const Options& options)
    : experiment_(experiment),
      layout_(layout),
      recorder_(recorder),
      self_(self),
      host_(layout.hosts[self]),
      has_python_to_itself_(experiment.runs_python && !options.shares_process),
      real_clock_{experiment.time_scale, !options.oversubscribed, options.on_lateness_check,
                  experiment.tolerance} {
  const Time began = local_time();
  if (options.interlude) real_clock_.interlude = [this, call = options.interlude] { return call(live()); };
  ::prctl(PR_SET_TIMERSLACK, 1);
  recorder.open_files(layout.placement, self, !options.successor);
  Recorder::mute(options.successor);
  const auto sharing =
      static_cast<std::uint64_t>(std::count(layout.hosts.begin(), layout.hosts.end(), host_));
  const Bytes event_memory{io::usable_memory() / 2 / sharing};
  supervise([&] {
    partition_.emplace(experiment.scenario, routes, layout.placement, self,
                       static_cast<srouter::PartitionId>(layout.hosts.size()), recorder, event_memory);
  });
  Recorder::mute(false);
  recorder.note(fmt::format("partition {} of {} has {} routers, on the {} clock, with seed {}", self + 1,
                            layout.hosts.size(), routers_, jobs::name_of(experiment.clock),
                            experiment.scenario.seed));
  setup_ = experiment.preparation + layout.planning + (local_time() - began);
}

std::size_t PartitionRun::count_routers() const {
  return static_cast<std::size_t>(std::ranges::count(layout_.placement, self_));
}

bool PartitionRun::advance(srouter::Exchange& exchange) {
  const Time began = local_time();
  const auto run_clock = [&] {
    if (experiment_.clock == jobs::Clock::real)
      return run_on_real_clock(*partition_, exchange, real_clock_, clock_);
    run_on_virtual_clock(*partition_, exchange, real_clock_.interlude, clock_);
  };
  supervise([&] { has_python_to_itself_ ? jobs::python().run_alone(run_clock) : run_clock(); });
  running_ += local_time() - began;
  if (clock_.ended)
    recorder_.note(fmt::format("partition {} ended after {}", self_ + 1, jobs::to_text(running_)));
  recorder_.flush(layout_.placement, self_);
  return clock_.ended;
}

void PartitionRun::transfer(State& state) {
  supervise([&] { state(host_, setup_, running_, clock_, *partition_); });
}

std::string PartitionRun::save() {
  std::string bytes;
  State state = State::saving_to(bytes);
  transfer(state);
  return bytes;
}

std::string PartitionRun::save_for_checkpoint() {
  try {
    return save();
  } catch (const srouter::Pinned& pinned) {
    recorder_.warn_of_missed_checkpoint(pinned.what());
    return "";
  }
}

void PartitionRun::take_over(std::string_view saved, const std::string& host, Time paused_at) {
  State state = State::loading_from(saved);
  transfer(state);
  record_arrival(saved.size(), host, paused_at);
}

void PartitionRun::record_arrival(std::size_t bytes, const std::string& host, Time paused_at) {
  recorder_.note(
      fmt::format("partition {} came here from {}, as {}", self_ + 1, host_, jobs::to_text(Bytes{bytes})));
  clock_.migrations.push_back({self_, routers_, std::exchange(host_, host), host});
  clock_.paused_at = paused_at;
}

PartitionRun::PinnedRouters PartitionRun::pinned_routers() {
  std::map<RouterId, std::string> unsaved;
  supervise([&] { unsaved = partition_->pinned_routers(); });
  if (unsaved.empty()) return {};
  const std::vector<std::uint32_t> group_of =
      Grouping(experiment_, forecast_traffic(experiment_)).finest_groups();
  std::set<std::uint32_t> pinned_groups;
  for (const auto& [router, reason] : unsaved) pinned_groups.insert(group_of[router]);
  PinnedRouters pinned{{}, unsaved.begin()->second, true};
  for (RouterId router = 0; router < group_of.size(); ++router) {
    if (layout_.placement[router] != self_) continue;
    if (pinned_groups.contains(group_of[router])) {
      pinned.routers.push_back(router);
    } else {
      pinned.are_all = false;
    }
  }
  return pinned;
}

void PartitionRun::on_layout_split() {
  routers_ = count_routers();
  partition_->add_partition();
}

std::string PartitionRun::save_split() {
  std::string bytes;
  State state = State::saving_to(bytes);
  state(host_, clock_.draining, clock_.mark);
  supervise(
      [&] { partition_->save_split(state, static_cast<srouter::PartitionId>(layout_.hosts.size() - 1)); });
  return bytes;
}

void PartitionRun::take_over_split(std::string_view saved, const std::string& host, Time paused_at) {
  State state = State::loading_from(saved);
  state(host_, clock_.draining, clock_.mark);
  supervise([&] { partition_->load_split(state); });
  record_arrival(saved.size(), host, paused_at);
}

void PartitionRun::restore(std::string_view saved) {
  const std::string host = host_;
  try {
    State state = State::loading_from(saved);
    transfer(state);
  } catch (const std::runtime_error& error) {
    throw UnusableCheckpoint(error.what());
  }
  host_ = host;
  // The layout that the run goes on with has every partition's host anew.
  clock_.migrations.clear();
  clock_.restored_at = kNever;
  recorder_.note(fmt::format("partition {} goes on from a checkpoint", self_ + 1));
}

std::optional<results::FinishedRun> PartitionRun::finished_run() {
  if (!clock_.statistics) return std::nullopt;
  return results::FinishedRun{std::move(*clock_.statistics), setup_, running_, clock_.restored_at};
}

}  // namespace litebed::runner
