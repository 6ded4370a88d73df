#include "jobs/spec/memory_estimate.hpp"

#include <litebed/handler.hpp>

#include "jobs/workload/demand.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::jobs {
namespace {

constexpr double kCountBytes = sizeof(srouter::ObjectCounts);

Bytes thread_memory(double routers, double links, double objects) {
  // Twice the object counts, because they are copied at the end of the run.
  return {static_cast<std::uint64_t>(80 * routers + 100 * links + 2 * kCountBytes * objects)};
}

}  // namespace

Bytes catalog_memory(double objects, std::size_t popularities) {
  // One popularity more, for the temporary arrays that building one takes.
  return {static_cast<std::uint64_t>(objects * (kCountBytes + 16 * static_cast<double>(popularities + 1)))};
}

void estimate_memory(Experiment& experiment) {
  constexpr double kBytesPerHandler = 300;
  constexpr double kTypicalHops = 8;
  const srouter::Scenario& scenario = experiment.scenario;
  const double routers = scenario.graph->routers();
  const double responses = experiment.forecast.requests * std::min(1.0, kTypicalHops / routers);
  std::vector<double> members(scenario.routers.kinds.size());
  for (const std::uint32_t kind : scenario.routers.kind_of) ++members[kind];

  double bytes = 0;
  for (std::size_t kind = 0; kind < members.size(); ++kind) {
    for (const auto& factory : scenario.routers.kinds[kind].chain) {
      bytes +=
          members[kind] *
          (kBytesPerHandler + static_cast<double>(factory.make()->memory(scenario.objects, responses).count));
    }
  }
  const double links = scenario.graph->links() / 2.0;
  const auto objects = static_cast<double>(scenario.objects.objects());
  const std::size_t popularities = experiment.demand ? experiment.demand->popularities.size() : 1;
  Forecast& forecast = experiment.forecast;
  forecast.memory_per_host = {network_memory(routers, links).count +
                              catalog_memory(objects, popularities).count};
  forecast.memory = {static_cast<std::uint64_t>(std::min(bytes, 1e18)) + forecast.memory_per_host.count};
  forecast.memory_per_thread = thread_memory(routers, links, objects);
}

}  // namespace litebed::jobs
