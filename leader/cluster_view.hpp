#pragma once

#include <litebed/units.hpp>

#include "leader/ledger/ledger.hpp"

namespace litebed::leader {

/// What an agent reports about its host in each heartbeat.
struct HostStatus {
  double load = 0;
  /// The disk is full, or a write to it has just failed.
  bool disk_full = false;
  /// The instances that do not keep up with the real clock.
  std::vector<InstanceId> late_instances{};
};

/// The cluster as one agent sees it at one moment: its ledger, and which members are up. Every host in `up`
/// is a member in the ledger.
struct ClusterView {
  const Ledger& ledger;
  /// The members that are up.
  std::map<std::string, HostStatus> up;
  Time now;

  /// Whether the host takes new work and new files.
  [[nodiscard]] bool usable(const std::string& host) const {
    return up.contains(host) && !up.at(host).disk_full && !ledger.drain(host).draining;
  }
  /// The instance's host is down, or its agent has restarted since the assignment.
  [[nodiscard]] bool host_lost(const PartitionInstance& instance) const {
    return !up.contains(instance.host) ||
           ledger.members().at(instance.host).incarnation != instance.incarnation;
  }

  /// The usable hosts, less what runs have reserved.
  [[nodiscard]] std::vector<Host> hosts() const;
  /// By host, the instances that have not ended.
  [[nodiscard]] std::map<std::string, std::vector<const PartitionInstance*>> running_instances() const;

  /// The copies of a file on hosts that are up.
  [[nodiscard]] std::vector<const FileCopy*> reachable_copies(const JobEntry& job,
                                                              const std::string& file) const;
  /// A file is kept on two hosts that are not draining, or on all that can take it. Returns the hosts that
  /// still have to copy it.
  [[nodiscard]] std::vector<std::string> missing_replica_hosts(const JobEntry& job,
                                                               const std::string& file) const;
  [[nodiscard]] bool is_replicated(const JobEntry& job, const std::string& file) const {
    return !reachable_copies(job, file).empty() && missing_replica_hosts(job, file).empty();
  }
};

}  // namespace litebed::leader
