// Which of a run's checkpoints it can go on from, and which files of them the cluster keeps.
//
// Each instance stores its partition's part of a checkpoint as a file of the job, which is copied like any
// other. A checkpoint is complete when some host has each of its parts.
#pragma once

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// A complete checkpoint, and the attempt that wrote it.
struct StoredCheckpoint {
  const RunRecord* attempt;
  Resumption resumption;
};

/// The latest one whose files are all on hosts that are up.
std::optional<StoredCheckpoint> latest_checkpoint(const ClusterView& view, const JobEntry& job,
                                                  std::uint32_t run);

/// The run's checkpoint files that are worth keeping: the latest checkpoint that is replicated, the one after
/// it, which is being copied, the latest complete one, and parts of those to come.
std::set<std::string> needed_checkpoint_files(const ClusterView& view, const JobEntry& job,
                                              std::uint32_t run);

}  // namespace litebed::leader
