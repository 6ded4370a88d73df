#pragma once

#include "io/text/json.hpp"
#include "jobs/spec/experiment.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::results {

/// Where a run's routers are.
struct Layout {
  srouter::Placement placement;
  /// By partition. Threads have the same host.
  std::vector<std::string> hosts;
  /// What the user should know about it.
  std::vector<std::string> notices{};
  Time planning{};

  void transfer(State& state) { state(placement, hosts, notices, planning); }
};

/// The notice for a run that could not be divided as far as the user asked.
inline std::string too_few_partitions_notice(std::size_t used, std::size_t wanted, const std::string& unit) {
  return "the run uses " + std::to_string(used) + " of " + std::to_string(wanted) + " " + unit +
         ": each needs a router, under the virtual clock routers that a link without delay joins stay "
         "together, and an oracle keeps all together";
}

struct FinishedRun {
  srouter::RunStatistics statistics;
  Time setup;
  Time running;
};

/// The part of a run's entry in summary.json that the run itself knows.
Json compute_run_result(const jobs::Experiment& experiment, const Layout& layout,
                        const FinishedRun& finished);

/// Writes the CSV files, and last of all kOutcomeFile, whose presence says that the run is done.
/// `layout` is the one that the run started with.
void write_run_files(const Path& run_folder, const jobs::Experiment& experiment, Layout layout,
                     const FinishedRun& finished);
inline constexpr const char* kRunFile = "run.json";

/// Whether writing the outcome will ask for the topology's betweenness.
bool needs_betweenness(const jobs::Experiment& experiment);

}  // namespace litebed::results
