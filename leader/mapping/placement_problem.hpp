#pragma once

#include <optional>
#include <vector>

#include <litebed/units.hpp>

#include "leader/hosts/resources.hpp"

namespace litebed::leader {

/// Wang's integer program (equations 3.10 to 3.17): put each item on one host, within the hosts' four
/// resources, so that the routers' sum of preferences is largest. An item is one router or a group.
struct PlacementProblem {
  struct Item {
    Resources demand;
    double routers;
  };

  std::vector<Item> items;
  std::vector<Host> hosts;
  /// Not in the thesis: no host may stay empty.
  bool use_every_host = false;
  Time time_limit = std::chrono::seconds(2);
  /// The solver stops when it is provably within this fraction of the optimum.
  double gap = 1e-3;
};

/// The host of each item of a PlacementProblem. It satisfies every constraint.
struct PlacementSolution {
  std::vector<std::uint32_t> host_of;
  double objective = 0;
  /// Within the gap, rather than stopped by the time limit.
  bool optimal = false;
};

/// The reciprocal of a host's load. Loads below 0.01 count as that, since an idle host has none.
double preference(const Host& host);

/// Scores an assignment of items to hosts. Returns nothing if it breaks a constraint.
std::optional<PlacementSolution> evaluate(const PlacementProblem& problem,
                                          const std::vector<std::uint32_t>& host_of);

/// Solves it with GLPK. `guess` may be empty; if it is a solution, the result is no worse. Nothing if there
/// is no solution, or none was found in time.
std::optional<PlacementSolution> solve(const PlacementProblem& problem,
                                       const std::vector<std::uint32_t>& guess = {});

}  // namespace litebed::leader
