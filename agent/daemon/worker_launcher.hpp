#pragma once

#include <functional>

#include "agent/protocol/worker_messages.hpp"

namespace litebed::agent {

/// Starts and stops workers, at most one for each job, and carries their messages. No call waits, and none
/// calls a handler before it returns.
class WorkerLauncher {
 public:
  /// After on_start_failed, on_exit or stop(), the worker is gone and no handler is called again.
  struct Handlers {
    std::function<void(const WorkerEvent&)> on_event;
    std::function<void(const std::string& reason)> on_start_failed;
    /// Comes after the worker's last event. `how` is such as "exited with status 3".
    std::function<void(const std::string& how)> on_exit;
  };

  virtual ~WorkerLauncher() = default;

  virtual void start(const std::string& job, Handlers handlers) = 0;
  /// Requests arrive in order, and may be sent straight after start().
  virtual void send(const std::string& job, const WorkerRequest& request) = 0;
  /// Kills the worker, and with it all its instances.
  virtual void stop(const std::string& job) = 0;
};

}  // namespace litebed::agent
