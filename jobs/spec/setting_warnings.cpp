// Settings that are valid, and hardly ever what their author meant.
#include <fmt/core.h>

#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

/// Whether some link is so at some time of the run.
template <class Condition>
bool any_link(const srouter::Scenario& scenario, Condition condition) {
  const auto holds_for = [&](std::uint32_t kind) { return condition(scenario.links.kinds[kind]); };
  return std::any_of(scenario.links.kind_of.begin(), scenario.links.kind_of.end(), holds_for) ||
         std::any_of(scenario.link_changes.begin(), scenario.link_changes.end(),
                     [&](const srouter::LinkChange& change) { return holds_for(change.kind); });
}

/// The handlers of each kind of router that there is.
std::vector<const srouter::PartFactory<Handler>*> handlers_in_use(const srouter::Scenario& scenario) {
  std::vector<bool> seen(scenario.routers.kinds.size());
  std::vector<const srouter::PartFactory<Handler>*> handlers;
  for (const std::uint32_t kind : scenario.routers.kind_of) {
    if (seen[kind]) continue;
    seen[kind] = true;
    for (const auto& recipe : scenario.routers.kinds[kind].chain) handlers.push_back(&recipe);
  }
  return handlers;
}

void doubt_links(const Reading& reading) {
  const srouter::Scenario& scenario = reading.experiment.scenario;
  std::vector<std::string>& warnings = reading.experiment.warnings;
  if (scenario.graph->links() == 0) return;
  if (scenario.routing.metric == srouter::RouteMetric::delay &&
      !any_link(scenario, [](const auto& link) { return link.delay > Time::zero(); }))
    warnings.emplace_back(
        R"(routing.metric is "delay", but no link has a delay, so routes have the fewest links; set links.delay)");
  const auto links = reading.job.find("links");
  if (links && links->find("queue") &&
      !any_link(scenario, [](const auto& link) { return link.bandwidth.limited(); }))
    warnings.emplace_back(
        "links.queue is set, but no link has a bandwidth, so no packet ever waits; set links.bandwidth");
}

void doubt_capacities(const Reading& reading) {
  const srouter::Scenario& scenario = reading.experiment.scenario;
  Bytes least_room{UINT64_MAX};
  for (const auto* handler : handlers_in_use(scenario)) {
    const Capacity capacity = handler->traits.capacity.value_or(Capacity{});
    if (capacity.in_bytes && capacity.amount > 0)
      least_room.count = std::min(least_room.count, capacity.amount);
  }
  if (least_room.count == UINT64_MAX || !scenario.workload) return;
  const Bytes smallest = scenario.objects.size_range().first;
  if (least_room < smallest) {
    reading.experiment.warnings.push_back(
        fmt::format("a cache has a capacity of {}, and the smallest object has {}, so it stays empty; a "
                    "capacity without a unit counts objects",
                    to_text(least_room), to_text(smallest)));
  }
  if (reading.scope->trace_lacks_sizes && !reading.job["content"].find("size")) {
    reading.experiment.warnings.emplace_back(
        "a capacity is in bytes, but the trace has no sizes, so every object counts as 1 kB; "
        "name the column in requests.columns, or set content.size");
  }
}

void doubt_pace(const Reading& reading) {
  const srouter::Scenario& scenario = reading.experiment.scenario;
  if (!reading.scope->trace_lacks_times || reading.job["requests"].find("rate")) return;
  const auto handlers = handlers_in_use(scenario);
  const auto goes_by_time = [](const auto* handler) {
    return handler->traits.period || handler->title.find("/ttl") != std::string::npos;
  };
  if (!reading.experiment.events.empty() || scenario.duration != kNever ||
      scenario.workload->warmup_time > Time::zero() ||
      std::any_of(handlers.begin(), handlers.end(), goes_by_time)) {
    reading.experiment.warnings.emplace_back(
        "the trace has no times, so one request comes each second, and the job's times and periods count "
        "against that; set requests.rate");
  }
}

}  // namespace

void warn_of_defaults(const Reading& reading) {
  doubt_links(reading);
  doubt_capacities(reading);
  doubt_pace(reading);
}

}  // namespace litebed::jobs
