#pragma once

#include "agent/worker/forked_task.hpp"
#include "agent/worker/partition_instance.hpp"
#include "jobs/job.hpp"

namespace litebed::agent {

/// A partition instance as its worker sees it: a fork that runs the partition, packs its files and computes
/// their digests. If that crashes or is killed, a second fork delivers its log.
///
/// Forking costs more than a small run, so a fork whose run has finished can be given another one.
class InstanceProcess {
 public:
  /// A run with what it needs to start.
  struct Prepared {
    jobs::Job& job;
    std::shared_ptr<jobs::Experiment> experiment;
    InstanceContext context;
  };
  /// A fork that is given another run calls it, on its own copy of the worker.
  using Prepare = std::function<Prepared(const StartInstance&)>;

  /// In a new fork.
  InstanceProcess(const Prepared& run, const StartInstance& request, const Prepare& prepare);
  /// In a fork from take_fork().
  InstanceProcess(const Prepared& run, const StartInstance& request, ForkedTask fork);

  [[nodiscard]] pid_t pid() const { return task_.pid(); }
  [[nodiscard]] int descriptor() { return task_.channel().descriptor(); }

  runner::RunLink& link() { return task_.link(); }
  /// These do nothing once the partition has stopped running.
  void update_peers(const UpdatePeers& update);
  void stop();

  /// Forwards the instance's events to `agent`. Returns the result once its files are on the disk.
  std::optional<InstanceResult> poll(Channel& agent);
  /// After that: the fork, if it waits for another run.
  std::optional<ForkedTask> take_fork();

 private:
  leader::InstanceId id_;
  InstanceContext context_;
  /// Keeps the folder in existence for as long as the fork works in it.
  std::shared_ptr<const jobs::ProgramFolder> program_folder_;
  ForkedTask task_;
  /// What the current fork has returned.
  std::optional<InstanceResult> returned_;
  /// How the first fork ended, if that was not in order. It is set while the second one runs.
  std::optional<InstanceResult> outcome_;
  bool stopped_ = false;
  bool fork_has_ended_ = false;
};

}  // namespace litebed::agent
