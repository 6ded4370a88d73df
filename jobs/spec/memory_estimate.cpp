#include "jobs/spec/memory_estimate.hpp"

#include <set>

#include <litebed/handler.hpp>

#include "jobs/workload/demand.hpp"
#include "srouter/routing/routes.hpp"
#include "srouter/statistics/object_counter.hpp"

namespace litebed::jobs {
namespace {

// The constants come from the peaks that `./dev bench memory` prints beside these estimates.
constexpr double kProgramBytes = 16e6;
constexpr double kTypicalHops = 8;

Bytes as_bytes(double bytes) { return {static_cast<std::uint64_t>(std::min(bytes, 1e18))}; }

double handlers_memory(const Experiment& experiment) {
  constexpr double kBytesPerHandler = 450;
  const srouter::Scenario& scenario = experiment.scenario;
  const double responses =
      experiment.forecast.requests * std::min(1.0, kTypicalHops / scenario.graph->routers());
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
  return bytes;
}

/// A table for each destination, or the single routes that are asked for if those take less.
double routes_memory(const Experiment& experiment) {
  constexpr double kBytesInTable = 8;
  constexpr double kBytesInSingleRoute = 64;
  const srouter::Scenario& scenario = experiment.scenario;
  std::set<RouterId> destinations(scenario.objects.origins().begin(), scenario.objects.origins().end());
  for (const Forecast::Stream& stream : experiment.forecast.streams) destinations.insert(stream.to);
  const double tables = kBytesInTable * scenario.graph->routers() * static_cast<double>(destinations.size());
  if (destinations.size() <= srouter::Routes::tables_to_prepare(scenario)) return tables;
  const double routes =
      experiment.forecast.requests + static_cast<double>(experiment.forecast.streams.size());
  return std::min(
      {tables, kBytesInSingleRoute * kTypicalHops * routes, double{srouter::Routes::kDefaultBudget}});
}

/// Only objects that are asked for get a row. Those of a catalog without tables need a hash table too.
double counts_memory(const Experiment& experiment) {
  const srouter::Objects& catalog = experiment.scenario.objects;
  const auto objects = static_cast<double>(catalog.objects());
  const double words = std::min(objects, double{srouter::ObjectCounter::kMostWords});
  return 8 * words + (catalog.has_tables() ? 48 : 100) * std::min(objects, experiment.forecast.requests);
}

double objects_memory(const Experiment& experiment) {
  constexpr double kBytesPerName = 48;
  const srouter::Objects& catalog = experiment.scenario.objects.whole();
  const double objects = catalog.has_tables() ? static_cast<double>(catalog.objects()) : 0;
  const std::size_t popularities = experiment.demand ? experiment.demand->popularities.size() : 1;
  return static_cast<double>(catalog_memory(objects, popularities).count + catalog.memory().count) +
         (catalog.has_names() ? kBytesPerName * objects : 0);
}

/// Applications and events, with their text in the job and in the results.
double entries_memory(const Experiment& experiment) {
  constexpr double kBytesPerApplication = 8000;
  constexpr double kBytesPerEvent = 2000;
  return kBytesPerApplication * static_cast<double>(experiment.scenario.applications.size()) +
         kBytesPerEvent * static_cast<double>(experiment.events.size());
}

}  // namespace

Bytes catalog_memory(double objects, std::size_t popularities) {
  // One popularity more, for the temporary arrays that building one takes.
  return as_bytes(objects * 16 * static_cast<double>(popularities + 1));
}

void estimate_memory(Experiment& experiment) {
  const double routers = experiment.scenario.graph->routers();
  const double links = experiment.scenario.graph->links() / 2.0;
  const double per_host = kProgramBytes + static_cast<double>(network_memory(routers, links).count) +
                          objects_memory(experiment) + routes_memory(experiment) + counts_memory(experiment) +
                          entries_memory(experiment);
  Forecast& forecast = experiment.forecast;
  forecast.memory_per_host = as_bytes(per_host);
  forecast.memory = as_bytes(per_host + handlers_memory(experiment));
  forecast.memory_per_thread = as_bytes(80 * routers + 100 * links + counts_memory(experiment));
}

}  // namespace litebed::jobs
