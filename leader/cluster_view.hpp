#pragma once

#include <litebed/units.hpp>

#include "leader/ledger/ledger.hpp"

namespace litebed::leader {

/// What an agent says of its host in each heartbeat.
struct HostStatus {
  double load = 0;
  /// Its disk takes no more.
  bool full = false;
  /// Its seats that do not keep up with the real clock.
  std::vector<RandomId> late{};
};

/// The cluster as one agent sees it at one moment.
struct ClusterView {
  const Ledger& ledger;
  /// The members that are up.
  std::map<std::string, HostStatus> up;
  Time now;

  /// Whether it takes new work and new files.
  [[nodiscard]] bool usable(const std::string& host) const {
    return up.contains(host) && !up.at(host).full && !ledger.drain(host).draining;
  }
  /// Its host is down, or has started again since.
  [[nodiscard]] bool gone(const PartitionInstance& seat) const {
    return !up.contains(seat.host) || ledger.members().at(seat.host).incarnation != seat.incarnation;
  }

  /// The usable hosts, less what runs have reserved.
  [[nodiscard]] std::vector<Host> hosts() const;
  /// By host, the seats that have not ended.
  [[nodiscard]] std::map<std::string, std::vector<const PartitionInstance*>> running_instances() const;

  /// The copies of a file on hosts that are up.
  [[nodiscard]] std::vector<const FileCopy*> reachable_copies(const JobEntry& job,
                                                              const std::string& file) const;
  /// A file is kept on two hosts that are not draining, or on all that can take it. Returns the hosts that
  /// have yet to copy it for that.
  [[nodiscard]] std::vector<std::string> missing_replica_hosts(const JobEntry& job,
                                                               const std::string& file) const;
  [[nodiscard]] bool is_replicated(const JobEntry& job, const std::string& file) const {
    return !reachable_copies(job, file).empty() && missing_replica_hosts(job, file).empty();
  }
};

}  // namespace litebed::leader
