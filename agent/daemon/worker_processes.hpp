#pragma once

#include <map>

#include "agent/daemon/disk_pool.hpp"
#include "agent/daemon/worker_launcher.hpp"
#include "agent/state/file_store.hpp"

namespace litebed::agent {

/// Runs each worker as a `litebed worker` process, with a socket pair as its standard input. Starting a
/// process, waiting for a killed one and deleting its scratch folder happen on the pool, in order for each
/// job.
///
/// Linux kills a worker when the thread that forked it ends, so `pool` must outlive this object.
class WorkerProcesses final : public WorkerLauncher {
 public:
  /// `on_change` is called after each call of a worker's handlers.
  WorkerProcesses(boost::asio::io_context& loop, DiskPool& pool, Path agent_folder,
                  std::function<void()> on_change)
      : loop_(loop), pool_(pool), folder_(std::move(agent_folder)), on_change_(std::move(on_change)) {}
  /// Kills the workers. They have ended once the pool has finished its work.
  ~WorkerProcesses() override;

  void start(const std::string& job, Handlers handlers) override;
  void send(const std::string& job, const WorkerRequest& request) override;
  void stop(const std::string& job) override;

  /// Call it on SIGCHLD.
  void reap();
  [[nodiscard]] std::vector<pid_t> pids() const;

 private:
  struct Process;
  using ProcessPointer = std::shared_ptr<Process>;

  void on_started(const ProcessPointer& process, const std::exception_ptr& error);
  void read_next(const ProcessPointer& process);
  void write_queued(const ProcessPointer& process);
  void check_exit(const ProcessPointer& process);

  boost::asio::io_context& loop_;
  DiskPool& pool_;
  Path folder_;
  std::function<void()> on_change_;
  std::map<std::string, ProcessPointer> processes_;
};

}  // namespace litebed::agent
