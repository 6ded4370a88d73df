#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// This host's monotonic clock.
inline Time local_time() { return std::chrono::steady_clock::now().time_since_epoch(); }

/// A clock calls it between events, at least a few times a second, for work that is no part of the run. It
/// returns true if more of that is left.
using Interlude = std::function<bool()>;

/// What a partition's clock keeps over a pause, and takes along to another host.
struct ClockState {
  /// Whether the run has ended rather than paused. The first partition then has the whole run's statistics.
  bool ended = false;
  std::optional<RunStatistics> statistics;

  /// The run's work is done, and only the packets in flight are left.
  bool draining = false;
  /// The time of the virtual clock's next termination check, or the wall time that the real clock had
  /// reached.
  Time mark{};
  Histogram lateness;
  WindowCounts windows;
  std::vector<Migration> migrations;
  /// On the host that the partition has just moved to: the local time at which the run began to pause.
  std::optional<Time> paused_at;

  /// The emulated time at which the run went on from a checkpoint. It is kNever from loading the checkpoint
  /// until events run again.
  Time restored_at{};

  /// Events run again from this local time, and this emulated time.
  void resume(Time local, Time emulated) {
    if (restored_at == kNever) restored_at = emulated;
    if (!paused_at) return;
    migrations.back().at = emulated;
    migrations.back().pause = local - *paused_at;
    paused_at.reset();
  }

  void transfer(State& state) { state(draining, mark, lateness, windows, migrations, restored_at); }
};

}  // namespace litebed::srouter
