#pragma once

#include "results/run/run_files.hpp"
#include "runner/recorder.hpp"
#include "srouter/clock/real_clock.hpp"

namespace litebed::runner {

/// One partition of a run on the experiment's clock, from being built until it ends or moves away.
/// What a part throws comes out with that part's name.
class PartitionRun {
 public:
  struct Options {
    /// The machine has more partitions than cores.
    bool oversubscribed = false;
    /// It is built to take over from another host, so what its routers log while they start is said already.
    bool successor = false;
    /// See RealClockOptions.
    std::function<void(bool late)> on_lateness_check{};
  };

  PartitionRun(const jobs::Experiment& experiment, const results::Layout& layout, srouter::PartitionId self,
               srouter::SharedRoutes& routes, Recorder& recorder, const Options& options);

  /// Returns true when the run has ended, and false when all partitions have paused.
  bool advance(srouter::Exchange& exchange);

  /// While paused, or before the start. Throws srouter::Pinned.
  std::string save();
  /// `paused_at` is the local time at which the run began to pause.
  void take_over(std::string_view saved, const std::string& host, Time paused_at);

  /// At the end, the first partition has that of the whole run.
  std::optional<results::FinishedRun> finished_run();

 private:
  void transfer(State& state);
  /// Runs the parts' code in `call`, and names the part that throws or hangs.
  void supervise(const std::function<void()>& call);

  const jobs::Experiment& experiment_;
  Recorder& recorder_;
  srouter::PartitionId self_;
  std::string host_;
  srouter::RealClockOptions real_clock_;
  std::optional<srouter::Partition> partition_;
  srouter::ClockState clock_;
  Time setup_{};
  Time running_{};
};

}  // namespace litebed::runner
