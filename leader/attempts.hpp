#pragma once

#include <optional>

#include "leader/cluster_view.hpp"

namespace litebed::leader {

inline constexpr std::uint32_t kMaxAttempts = 4;

/// Decides the outcome of a run that is not over. Returns its next record, or nothing while it continues.
///
/// A run is done when every partition has finished and their files are replicated. A run that loses a
/// partition instance waits for another attempt. One that fails by its own fault would fail again, and is not
/// retried.
std::optional<RunRecord> next_run_record(const ClusterView& view, const JobEntry& job, const RunRecord& run);

/// For each of its partitions that was to move and could not, a sentence that says why.
std::vector<std::string> pinned_partitions(const JobEntry& job, const RunRecord& run);

}  // namespace litebed::leader
