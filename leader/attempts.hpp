#pragma once

#include <optional>

#include "leader/cluster_view.hpp"

namespace litebed::leader {

inline constexpr std::uint32_t kMaxAttempts = 4;

/// What has become of a run that is not over: its next record, or nothing while it goes on.
///
/// It is done when every partition has finished and their files are safe. A run that loses a worker waits
/// for another attempt; one that fails by itself would fail again, and does not.
std::optional<RunRecord> next_run_record(const ClusterView& view, const JobEntry& job, const RunRecord& run);

/// For each of its partitions that was to move and could not, a sentence that says why.
std::vector<std::string> pinned_partitions(const JobEntry& job, const RunRecord& run);

}  // namespace litebed::leader
