#pragma once

#include <cmath>
#include <cstdint>

#include "io/system/files.hpp"

namespace litebed::io {

/// The tightest limits of this process's control groups and their ancestors, in cgroup v1 and v2.
struct ControlGroupLimits {
  double cores = INFINITY;
  /// In bytes.
  std::uint64_t memory = UINT64_MAX;

  /// /proc and /sys are looked for below `root`.
  static ControlGroupLimits read(const Path& root = "/");
};

}  // namespace litebed::io
