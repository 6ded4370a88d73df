#pragma once

#include <map>
#include <vector>

#include <litebed/units.hpp>
#include <sys/types.h>

#include "leader/hosts/resources.hpp"

namespace litebed::agent {

/// What this host has: the cores and memory that this process may use, and its fastest network card.
leader::Resources host_capacity();

/// The same for agents that have the same cores of one machine.
std::string machine_identity();

/// Reads from the system how busy the host is.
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
