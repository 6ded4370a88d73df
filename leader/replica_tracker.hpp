#pragma once

#include "leader/cluster_view.hpp"

namespace litebed::leader {

/// A job's id and a file's name.
using FileId = std::pair<std::string, std::string>;

/// Finds the files that one host has to copy or to delete. It looks at a file again only when a record of it
/// or the hosts have changed, or while it has yet to be copied.
class ReplicaTracker {
 public:
  struct Duties {
    /// These have too few copies, and the host is chosen to make one.
    std::vector<FileId> to_copy;
    /// The host's checkpoint files that are no longer needed.
    std::vector<FileId> to_delete;
  };

  /// Call it for every record that changes the ledger.
  void on_record(const Record& record);
  Duties duties_of(const std::string& host, const ClusterView& view);

 private:
  void notice_hosts(const ClusterView& view);

  std::set<FileId> files_to_check_;
  /// By job, the runs whose checkpoint files may have changed.
  std::set<std::pair<std::string, std::uint32_t>> runs_to_check_;
  /// By host that is up, whether its disk was full and whether it was draining.
  std::map<std::string, std::pair<bool, bool>> availability_;
};

}  // namespace litebed::leader
