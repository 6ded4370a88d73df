#pragma once

#include <map>
#include <vector>

#include <litebed/units.hpp>
#include <sys/types.h>

#include "leader/hosts/resources.hpp"

namespace litebed::agent {

/// What this host has: the cores and memory that this process may use, and its fastest network card.
leader::Resources host_capacity();

/// Equal for agents that may use the same cores of the same machine.
std::string machine_identity();

/// Measures how busy the host is, from /proc and the login records. It keeps the last reading, so only one
/// thread may use it at a time.
class HostLoad {
 public:
  /// The activity since the last call, smoothed. What the `own` processes used of the cores is left out.
  leader::HostActivity sample(const std::vector<pid_t>& own, Time now);

 private:
  struct Counts {
    Time at{};
    double busy_ticks = 0;
    double all_ticks = 0;
    double network_bytes = 0;
    std::map<pid_t, double> own_ticks{};
  };

  Counts last_;
  leader::HostActivity activity_;
};

}  // namespace litebed::agent
