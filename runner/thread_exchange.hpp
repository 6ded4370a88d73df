#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <mutex>

#include "io/system/files.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::runner {

/// Carries messages between the partitions that are threads of one process. Each thread has its own
/// srouter::Exchange, and only that thread may call it.
class ThreadExchange {
 public:
  /// Thrown by every receive() after abort().
  struct Aborted {};

  /// With `spin`, a thread that waits without a time limit first polls for a moment before it sleeps. That is
  /// faster if each thread has a core.
  ThreadExchange(srouter::PartitionId threads, bool spin);
  ~ThreadExchange();

  srouter::Exchange& exchange(srouter::PartitionId thread);
  /// Wakes all threads and makes them stop. A thread that has failed calls it, so that no other waits for it
  /// forever.
  void abort();
  /// The run is to pause when this holds. Call it while no thread exchanges.
  void pause_if(std::function<bool()> condition) { pause_wanted_ = std::move(condition); }

 private:
  class Mailbox;

  std::vector<std::unique_ptr<Mailbox>> mailboxes_;
  std::atomic<bool> aborted_ = false;
  bool spin_;
  std::function<bool()> pause_wanted_ = [] { return false; };
};

}  // namespace litebed::runner
