#pragma once

#include <optional>

#include "io/input_error.hpp"
#include "io/system/files.hpp"

namespace litebed::deploy {

/// Lets one command at a time change the cluster in home(). The tasks of a job array, which start together
/// and share a home folder, would otherwise replace each other's key. On a file system without locks it does
/// nothing.
class ClusterLock {
 public:
  /// Creates home() if need be, and waits for the lock.
  explicit ClusterLock(const Notify& notify);
  ClusterLock(const ClusterLock&) = delete;
  ClusterLock& operator=(const ClusterLock&) = delete;
  /// Removes the lock's file.
  ~ClusterLock();

 private:
  Path path_;
  std::optional<io::File> file_;
};

}  // namespace litebed::deploy
