#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <string>
#include <vector>

namespace litebed::leader {

/// In cores, bytes, and bits a second.
enum Resource : std::size_t { kCpu, kMemory, kEgress, kIngress };
inline constexpr std::array kResources{kCpu, kMemory, kEgress, kIngress};
inline constexpr std::array kResourceNames{"cpu", "memory", "egress", "ingress"};

/// What a host has, or what routers need.
struct Resources : std::array<double, kResources.size()> {
  Resources& operator+=(const Resources& more) {
    for (const Resource resource : kResources) (*this)[resource] += more[resource];
    return *this;
  }
  /// Nothing falls below zero.
  Resources& operator-=(const Resources& less) {
    for (const Resource resource : kResources)
      (*this)[resource] = std::max(0.0, (*this)[resource] - less[resource]);
    return *this;
  }
  friend Resources operator*(double factor, Resources amounts) {
    for (double& amount : amounts) amount *= factor;
    return amounts;
  }

  /// How many times `demand` goes into this. Rounding errors are tolerated: 80 x 0.0125 cores fit one core.
  [[nodiscard]] double room_for(const Resources& demand) const {
    double times = std::numeric_limits<double>::infinity();
    for (const Resource resource : kResources) {
      if (demand[resource] > 0) times = std::min(times, (*this)[resource] / demand[resource]);
    }
    return times * (1 + 1e-9);
  }
  [[nodiscard]] bool holds(const Resources& demand) const { return room_for(demand) >= 1; }
};

/// A host, as the mapping sees it.
struct Host {
  std::string name;
  Resources capacity{};
  /// The capacity that other runs have not reserved.
  Resources free{};
  double load = 0;
  /// The hosts that it has no direct connection with, and so cannot share a run with.
  std::vector<std::string> cut_off_from{};

  [[nodiscard]] bool reaches(const std::string& other) const {
    return std::count(cut_off_from.begin(), cut_off_from.end(), other) == 0;
  }
  /// Takes what a run reserves. That adds to the load, so that the next run prefers another host.
  void reserve(const Resources& amounts);
};

/// How busy a host is with things other than litebed's runs. Each is a share from 0 to 1.
struct HostActivity {
  double cpu = 0;
  double traffic = 0;
  double memory = 0;
  double users = 0;

  /// Equation 3.16 of L. Wang, "Content, Topology and Cooperation in In-network Caching", which fixes the
  /// order of the weights and leaves their values open.
  [[nodiscard]] double load() const { return 0.6 * cpu + 0.2 * traffic + 0.15 * memory + 0.05 * users; }
};

inline void Host::reserve(const Resources& amounts) {
  load += HostActivity{.cpu = std::min(amounts[kCpu], free[kCpu]) / capacity[kCpu]}.load();
  free -= amounts;
}

}  // namespace litebed::leader
