#pragma once

#include "agent/worker/forked_task.hpp"
#include "agent/worker/partition_instance.hpp"

namespace litebed::agent {

/// A partition instance as its worker sees it: a fork that runs the partition, packs its files and computes
/// their digests. If that crashes or is killed, a second fork delivers its log.
class InstanceProcess {
 public:
  InstanceProcess(const jobs::Experiment& experiment, const StartInstance& request, InstanceContext context);

  [[nodiscard]] pid_t pid() const { return task_.pid(); }
  [[nodiscard]] int descriptor() { return task_.channel().descriptor(); }

  /// These do nothing once the partition has stopped running.
  void update_peers(const UpdatePeers& update);
  void stop();

  /// Forwards the instance's events to `agent`. Returns the result when the last fork has ended.
  std::optional<InstanceResult> poll(Channel& agent);

 private:
  [[nodiscard]] InstanceResult pack_files(InstanceResult result) const;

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
};

}  // namespace litebed::agent
