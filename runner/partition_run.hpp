#pragma once

#include "results/run/run_files.hpp"
#include "runner/live/partition_tasks.hpp"
#include "runner/recorder.hpp"
#include "srouter/clock/real_clock.hpp"

namespace litebed::runner {

/// Runs one partition under the experiment's clock, from its construction until the run ends or the partition
/// migrates to another host. Threads and cluster workers both use it.
///
/// All calls into parts are supervised: an exception comes out with the part's name, and a Watchdog detects a
/// part that hangs.
class PartitionRun {
 public:
  struct Options {
    /// The machine has more partitions than cores.
    bool oversubscribed = false;
    /// The partition will take over from another host or from a checkpoint. What its routers log while they
    /// start is left out, since that has been logged.
    bool successor = false;
    /// See RealClockOptions.
    std::function<void(bool late)> on_lateness_check{};
    /// Other partitions run on other threads of this process.
    bool shares_process = false;
    /// See srouter::Interlude.
    std::function<bool(const LivePartition&)> interlude{};
  };

  PartitionRun(const jobs::Experiment& experiment, const results::Layout& layout, srouter::PartitionId self,
               srouter::SharedRoutes& routes, Recorder& recorder, const Options& options);

  /// Processes events. Returns true when the run has ended, and false when all partitions have paused.
  bool advance(srouter::Exchange& exchange);
  LivePartition live() { return {*partition_, clock_, self_, routers_}; }

  /// Serializes the partition for a migration. Call it while paused, or before the start. Throws
  /// srouter::Pinned if a part cannot be saved.
  std::string save();
  /// Like save(), but if a part cannot be saved, the run gets a warning and the result is empty.
  std::string save_for_checkpoint();
  /// Loads what save() returned on another host, and records the migration to `host`. `paused_at` is the
  /// local time at which the run began to pause.
  void take_over(std::string_view saved, const std::string& host, Time paused_at);

  /// The routers that cannot migrate.
  struct PinnedRouters {
    /// Those with a part that cannot be saved, and those that the run's rules keep together with them.
    std::vector<RouterId> routers;
    /// Why the first one cannot.
    std::string reason;
    /// No router of the partition is left.
    bool are_all = false;
  };
  PinnedRouters pinned_routers();
  /// Call it on every partition after results::Layout::split().
  void on_layout_split();
  /// Then, on the partition that was split: serializes the routers that leave, and drops them.
  std::string save_split();
  /// Like take_over(), for the new partition and what save_split() returned.
  void take_over_split(std::string_view saved, const std::string& host, Time paused_at);

  /// Loads what save() returned for a checkpoint. Throws UnusableCheckpoint.
  void restore(std::string_view saved);

  /// After the run has ended, partition 0 returns the statistics of the whole run, and the others nothing.
  /// The statistics are moved out, so call it once.
  std::optional<results::FinishedRun> finished_run();

 private:
  [[nodiscard]] std::size_t count_routers() const;
  void transfer(State& state);
  void record_arrival(std::size_t bytes, const std::string& host, Time paused_at);
  /// Runs the parts' code in `call`, and names the part that throws or hangs.
  void supervise(const std::function<void()>& call);

  const jobs::Experiment& experiment_;
  const results::Layout& layout_;
  Recorder& recorder_;
  srouter::PartitionId self_;
  std::size_t routers_ = count_routers();
  std::string host_;
  bool has_python_to_itself_;
  srouter::RealClockOptions real_clock_;
  std::optional<srouter::Partition> partition_;
  srouter::ClockState clock_;
  Time setup_{};
  Time running_{};
};

}  // namespace litebed::runner
