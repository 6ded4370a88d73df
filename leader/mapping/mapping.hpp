#pragma once

#include "io/input_error.hpp"
#include "jobs/spec/experiment.hpp"
#include "leader/hosts/resources.hpp"
#include "leader/mapping/spreading_cost.hpp"
#include "results/run/layout.hpp"

namespace litebed::leader {

/// The host of each of a run's routers, with the figures that `litebed map` explains it by.
struct Mapping {
  results::Layout layout;
  /// By partition: what it takes from its host while it runs.
  std::vector<Resources> reserved;
  /// The whole run's, stated or estimated.
  Resources demand{};
  /// Links whose ends are on different hosts.
  std::size_t cut_links = 0;
  Time least_cut_delay = kNever;
  /// The size of the program that was solved.
  std::size_t items = 0;
  std::size_t candidate_hosts = 0;
  bool optimal = true;
  /// The forecast wall time on one thread, under the virtual clock.
  std::optional<double> seconds_alone{};
  /// Set if the run would be faster on one host.
  std::optional<SpreadingCost> spreading{};
};

/// The hosts are too small for the run. The message names the resource.
class DoesNotFit : public InputError {
 public:
  using InputError::InputError;
};

/// Maps a run's routers onto what is free of the hosts, and onto at least `spread` of them if there are so
/// many. Returns nothing if it has to wait for other runs to end; throws DoesNotFit if that would not help.
///
/// It takes the lightest hosts that together are large enough (Wang's Algorithm 1), has METIS group the
/// routers to suit them, and GLPK place the groups. What the job states, and memory, has to fit. Other
/// estimates are lowered until they do, with a notice.
std::optional<Mapping> map_routers(const jobs::Experiment& experiment, std::vector<Host> hosts,
                                   std::size_t spread = 0);

/// What a partition reserves of a host's cores at the least, if the host has that much: a whole core under
/// the virtual clock, which never waits. A host is a candidate when half of that is free.
constexpr double least_cores(jobs::Clock clock) { return clock == jobs::Clock::real ? 0.1 : 1; }

std::string to_text(Resource resource, double amount);

}  // namespace litebed::leader
