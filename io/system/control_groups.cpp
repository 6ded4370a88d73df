#include "io/system/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <set>
#include <sstream>

namespace litebed::io {
namespace {

/// Without a limit, v2 has "max" in its files, and v1 a quota of -1 and a huge memory size.
void tighten(ControlGroupLimits& limits, const Path& group) {
  double quota = 0;
  double period = 0;
  const bool has_quota = std::ifstream(group / "cpu.max") >> quota >> period ||
                         (std::ifstream(group / "cpu.cfs_quota_us") >> quota &&
                          std::ifstream(group / "cpu.cfs_period_us") >> period);
  if (has_quota && quota > 0 && period > 0) limits.cores = std::min(limits.cores, quota / period);
  for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
    if (std::uint64_t bytes = 0; std::ifstream(group / file) >> bytes)
      limits.memory = std::min(limits.memory, bytes);
  }
}

}  // namespace

ControlGroupLimits ControlGroupLimits::read(const Path& root) {
  ControlGroupLimits limits;
  std::ifstream lines(root / "proc/self/cgroup");
  // A line is ID:CONTROLLERS:PATH. That of v2 has no controllers.
  for (std::string id, controllers, path;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, path);) {
    // A hierarchy is mounted under the list of its controllers, such as "cpu,cpuacct", or under one of them.
    std::set<std::string> mounts{controllers};
    std::istringstream list(controllers);
    for (std::string controller; std::getline(list, controller, ',');) mounts.insert(controller);
    if (!controllers.empty() && !mounts.contains("cpu") && !mounts.contains("memory")) continue;
    // In a container only the top of the path may exist, and is the container's own group.
    for (Path group = path;; group = group.parent_path()) {
      for (const std::string& mount : mounts)
        tighten(limits, root / "sys/fs/cgroup" / mount / group.relative_path());
      if (group == group.parent_path()) break;
    }
  }
  return limits;
}

}  // namespace litebed::io
