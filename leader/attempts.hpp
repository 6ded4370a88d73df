#pragma once

#include "leader/checkpoints.hpp"

namespace litebed::leader {

/// A run fails when this many attempts have lost a worker, with no new checkpoint between them.
inline constexpr std::uint32_t kMaxAttempts = 4;

/// The run needs another attempt.
struct Restart {
  std::optional<StoredCheckpoint> checkpoint;
  /// For the results of the new attempt.
  std::vector<std::string> remarks;
  std::vector<std::string> notices;
};

/// Decides on a run that is not over. The result is nothing while it continues, its final record, or a
/// Restart.
///
/// The first attempt whose partitions have all finished, and whose files are replicated, is the result. The
/// run starts again only when none of its attempts can succeed any more. One that fails by its own fault
/// would fail again, and is not retried. An attempt does not count if its agent was asked to stop, or if its
/// host could not start it.
std::variant<std::monostate, RunRecord, Restart> decide_on_run(const ClusterView& view, const JobEntry& job,
                                                               std::uint32_t run);

/// Whether the attempt has partitions that run or are about to, and nothing has kept it from succeeding.
bool is_under_way(const ClusterView& view, const JobEntry& job, const RunRecord& attempt);

/// For each of its partitions with routers that were to move and could not, a sentence that says why.
std::vector<std::string> pinned_partitions(const JobEntry& job, const RunRecord& run);

}  // namespace litebed::leader
