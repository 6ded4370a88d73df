// Builds the status replies from the ledger.
#pragma once

#include "agent/protocol/status.hpp"
#include "leader/cluster_view.hpp"

namespace litebed::agent {

std::vector<NodeStatus> describe_nodes(const leader::ClusterView& view, const std::string& leader);
JobStatus describe_job(const leader::ClusterView& view, const leader::JobEntry& job);
/// Oldest first.
std::vector<JobStatus> describe_jobs(const leader::ClusterView& view);
/// A page of the runs that have begun, from `first` on. Empty if there are no more.
std::vector<RunStatus> describe_runs(const leader::JobEntry& job, std::uint32_t first);

}  // namespace litebed::agent
