#pragma once

#include "agent/client/client.hpp"
#include "jobs/job.hpp"

namespace litebed::agent {

struct SubmitOptions {
  /// Each run uses at least this many hosts.
  std::uint32_t spread = 0;
  /// In rising order: runs that are not to be run. With this list, all others are, even if the job repeats
  /// until narrow.
  std::optional<std::vector<std::uint32_t>> skipped{};
  /// A results folder. The runs that it has are skipped.
  std::optional<Path> earlier_results{};
};

/// Checks the job, refuses it if the cluster's hosts can never hold it, and sends it. Returns its id once it
/// is on the disks of two agents, or of the only one.
std::string submit(Client& client, jobs::Job& job, const SubmitOptions& options = {});

}  // namespace litebed::agent
