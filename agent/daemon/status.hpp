// The cluster's state, as clients are told it.
#pragma once

#include "agent/protocol/json_form.hpp"
#include "leader/cluster_view.hpp"

namespace litebed::agent {

Fields describe_nodes(const leader::ClusterView& view, const std::string& leader);
Fields describe_job(const leader::JobEntry& job);
/// Empty if the ledger knows of no copy.
std::string digest_of(const leader::JobEntry& job, const std::string& file);
/// Oldest first.
Fields describe_jobs(const leader::Ledger& ledger);
/// Some of the runs that have begun, from `first` on, with their seats and files. Empty if there are no more.
Fields describe_runs(const leader::JobEntry& job, std::uint32_t first);

}  // namespace litebed::agent
