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
  struct Abandoned {};

  /// With `spin`, a thread that waits without a time limit first keeps looking for a moment.
  ThreadExchange(srouter::PartitionId threads, bool spin);
  ~ThreadExchange();

  srouter::Exchange& exchange(srouter::PartitionId thread);
  void abandon();

 private:
  class Box;

  std::vector<std::unique_ptr<Box>> boxes_;
  std::atomic<bool> abandoned_ = false;
  bool spin_;
};

}  // namespace litebed::runner
