#pragma once

#include "agent/daemon/storage.hpp"

namespace boost::asio {
class io_context;
}  // namespace boost::asio

namespace litebed::agent {

/// Runs blocking work on threads, so that the event loop never waits for a disk or a child process.
///
/// Tasks of one queue run one at a time and complete in the order in which they were given. Queues are
/// independent, and a stuck one occupies only one thread. Use the pool only from the loop's thread.
class DiskPool {
 public:
  /// `on_change` is called on the loop after each completion.
  DiskPool(boost::asio::io_context& loop, std::size_t threads, std::function<void()> on_change);
  /// Waits for all work. The loop must have stopped, and must not run again.
  ~DiskPool();

  /// Without a completion, an exception from `work` is logged.
  void run(const std::string& queue, std::function<void()> work, Completion completion = {});

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace litebed::agent
