#pragma once

#include "agent/worker/instance_context.hpp"
#include "runner/checkpoint.hpp"

namespace litebed::agent {

/// Stores an instance's checkpoints as files of its job, and restores one of an earlier attempt. Each file is
/// an archive of the run's folder, with a runner::CheckpointFile in it, and of the instance's log.
class InstanceCheckpoints {
 public:
  InstanceCheckpoints(const InstanceContext& context, const leader::RunRecord& run)
      : context_(context),
        identity_(run.job + " " + std::to_string(run.run)),
        file_(context.run_folder, identity_) {}

  OutputFile store(runner::Checkpoint checkpoint, const std::string& name);
  /// Fills the run's folder from one partition's files of a leader::Resumption. Throws
  /// runner::UnusableCheckpoint.
  [[nodiscard]] runner::Checkpoint restore(const std::vector<std::string>& files) const;

 private:
  void append_to_run_folder(const Path& folder) const;

  const InstanceContext& context_;
  std::string identity_;
  runner::CheckpointFile file_;
};

}  // namespace litebed::agent
