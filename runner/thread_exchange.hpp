#pragma once

#include <atomic>
#include <deque>
#include <mutex>

#include "io/system/files.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::runner {

/// Letters between the threads of one process.
class ThreadExchange {
 public:
  /// Thrown in the other threads once one has failed.
  struct Aborted {};

  /// With `spin`, a thread that waits without a time limit first keeps looking for a moment.
  ThreadExchange(srouter::PartitionId threads, bool spin);
  ~ThreadExchange();

  srouter::Exchange& exchange(srouter::PartitionId thread);
  void abort();

 private:
  class Mailbox;

  std::vector<std::unique_ptr<Mailbox>> mailboxes_;
  std::atomic<bool> aborted_ = false;
  bool spin_;
};

}  // namespace litebed::runner
