#pragma once

#include <cmath>

#include "leader/mapping/placement_problem.hpp"

namespace litebed::test {

/// Tries every assignment, with arithmetic of its own. 0 if none fits.
inline double best_by_brute_force(const leader::PlacementProblem& problem) {
  const std::size_t hosts = problem.hosts.size();
  double best = 0;
  for (std::size_t code = 0; code < static_cast<std::size_t>(std::pow(hosts, problem.items.size())); ++code) {
    std::vector<leader::Host> left = problem.hosts;
    double objective = 0;
    bool fits = true;
    std::size_t digits = code;
    for (const auto& item : problem.items) {
      leader::Host& host = left[digits % hosts];
      digits /= hosts;
      for (const auto resource : leader::kResources)
        fits = (host.free[resource] -= item.demand[resource]) > -1e-9 && fits;
      objective += item.routers / host.load;
    }
    if (fits) best = std::max(best, objective);
  }
  return best;
}

}  // namespace litebed::test
