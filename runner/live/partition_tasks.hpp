#pragma once

#include <atomic>
#include <deque>
#include <list>
#include <mutex>

#include "io/system/wake_event.hpp"
#include "srouter/clock/clock_state.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::srouter {
class Partition;
}  // namespace litebed::srouter

namespace litebed::runner {

/// One of a process's partitions, for its own thread between events, or for any while the run is paused.
struct LivePartition {
  srouter::Partition& partition;
  const srouter::ClockState& clock;
  srouter::PartitionId id;
  std::size_t routers;
};

/// Hands work from the LiveService's thread to the threads of the process's partitions, and the outcome back.
/// A partition does its tasks in order, and a look for one costs it a single load.
class PartitionTasks {
 public:
  /// `slot` numbers the partitions of this process. It is called again until it returns true.
  using Work = std::function<bool(std::size_t slot, const LivePartition&)>;

  explicit PartitionTasks(std::size_t slots) : slots_(slots) {}

  // For the service's thread.

  /// Has every partition do `work`. After that, finish() calls `then`.
  void post(Work work, std::function<void()> then);
  /// Call it when descriptor() is readable.
  void finish();
  [[nodiscard]] int descriptor() const { return wake_event_.descriptor(); }
  [[nodiscard]] std::size_t slots() const { return slots_.size(); }
  [[nodiscard]] std::size_t backlog() const { return tasks_.size(); }
  /// Whether every partition has begun to run.
  [[nodiscard]] bool are_served() const;

  // For the other threads.

  /// Does one piece of work, if there is any. Returns whether more is left.
  bool serve(std::size_t slot, const LivePartition& partition);
  void wake() const { wake_event_.wake(); }

 private:
  struct Task {
    Work work;
    std::function<void()> then;
    std::atomic<std::size_t> partitions_left = 0;
  };

  struct alignas(64) Slot {
    std::atomic<bool> is_served = false;
    std::atomic<std::size_t> count = 0;
    std::mutex mutex;
    std::deque<Task*> queue;
  };

  io::WakeEvent wake_event_;
  std::list<Task> tasks_;
  std::vector<Slot> slots_;
};

}  // namespace litebed::runner
