// Warns of settings that are valid, but hardly ever what their author meant.
#include <fmt/format.h>

#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sections.hpp"

namespace litebed::jobs {
namespace {

/// Whether the condition holds for some link, at the start or after an event.
template <class Condition>
bool any_link(const srouter::Scenario& scenario, Condition condition) {
  const auto holds_for = [&](std::uint32_t kind) { return condition(scenario.links.kinds[kind]); };
  return std::any_of(scenario.links.kind_of.begin(), scenario.links.kind_of.end(), holds_for) ||
         std::any_of(scenario.link_changes.begin(), scenario.link_changes.end(),
                     [&](const srouter::LinkChange& change) { return holds_for(change.kind); });
}

/// The handlers that some router runs. Routers of the same kind are counted once.
std::vector<const srouter::PartFactory<Handler>*> handlers_in_use(const srouter::Scenario& scenario) {
  std::vector<bool> seen(scenario.routers.kinds.size());
  std::vector<const srouter::PartFactory<Handler>*> handlers;
  for (const std::uint32_t kind : scenario.routers.kind_of) {
    if (seen[kind]) continue;
    seen[kind] = true;
    for (const auto& factory : scenario.routers.kinds[kind].chain) handlers.push_back(&factory);
  }
  return handlers;
}

void warn_of_links(const SpecContext& context) {
  const srouter::Scenario& scenario = context.experiment.scenario;
  std::vector<std::string>& warnings = context.experiment.warnings;
  if (scenario.graph->links() == 0) return;
  if (scenario.routing.metric == srouter::RouteMetric::delay &&
      !any_link(scenario, [](const auto& link) { return link.delay > Time::zero(); }))
    warnings.emplace_back(
        R"(routing.metric is "delay", but no link has a delay, so routes have the fewest links; set links.delay)");
  const auto links = context.job.find("links");
  if (links && links->find("queue") &&
      !any_link(scenario, [](const auto& link) { return link.bandwidth.limited(); }))
    warnings.emplace_back(
        "links.queue is set, but no link has a bandwidth, so no packet ever waits; set links.bandwidth");
}

void warn_of_capacities(const SpecContext& context) {
  const srouter::Scenario& scenario = context.experiment.scenario;
  Bytes least_capacity{UINT64_MAX};
  for (const auto* handler : handlers_in_use(scenario)) {
    const Capacity capacity = handler->traits.capacity.value_or(Capacity{});
    if (capacity.in_bytes && capacity.amount > 0)
      least_capacity.count = std::min(least_capacity.count, capacity.amount);
  }
  if (least_capacity.count == UINT64_MAX || !scenario.workload) return;
  const Bytes smallest = scenario.objects.sizes().least;
  if (least_capacity < smallest) {
    context.experiment.warnings.push_back(
        fmt::format("a cache has a capacity of {}, and the smallest object has {}, so it stays empty; a "
                    "capacity without a unit counts objects",
                    to_text(least_capacity), to_text(smallest)));
  }
  const auto& trace = context.experiment.trace;
  if (trace && trace->objects_without_size() == trace->facts()->sizes.size() &&
      !context.job["content"].find("size")) {
    context.experiment.warnings.emplace_back(
        "a capacity is in bytes, but the trace has no sizes, so every object counts as 1 kB; "
        "name the column in requests.columns, or set content.size");
  }
}

void warn_of_trace_rate(const SpecContext& context) {
  const srouter::Scenario& scenario = context.experiment.scenario;
  const auto& trace = context.experiment.trace;
  if (!trace || trace->has_times() || context.job["requests"].find("rate")) return;
  const auto handlers = handlers_in_use(scenario);
  const auto depends_on_time = [](const auto* handler) {
    return handler->traits.period || handler->title.find("/ttl") != std::string::npos;
  };
  if (!context.experiment.events.empty() || scenario.duration != kNever ||
      scenario.workload->warmup_time > Time::zero() ||
      std::any_of(handlers.begin(), handlers.end(), depends_on_time)) {
    context.experiment.warnings.emplace_back(
        "the trace has no times, so one request comes each second, and the job's times and periods count "
        "against that; set requests.rate");
  }
}

/// Passes on what the readers of the topology and the trace have found.
void warn_of_inputs(const SpecContext& context) {
  Experiment& experiment = context.experiment;
  std::vector<std::string>& warnings = experiment.warnings;
  warnings.insert(warnings.end(), experiment.topology->warnings.begin(), experiment.topology->warnings.end());
  if (!experiment.trace) return;
  warnings.insert(warnings.end(), experiment.trace->warnings().begin(), experiment.trace->warnings().end());
  // Where nothing takes time, each request of a burst completes before the next starts.
  const srouter::Scenario& scenario = experiment.scenario;
  const auto is_slow_link = [](const auto& link) {
    return link.delay > Time::zero() || link.bandwidth.limited();
  };
  const auto is_slow_router = [](const auto& router) {
    return router.processing > Time::zero() || router.ingress.limited() || router.egress.limited();
  };
  if (experiment.trace->burst_warning() &&
      (scenario.workload->mean_service > Time::zero() || any_link(scenario, is_slow_link) ||
       std::any_of(scenario.routers.kinds.begin(), scenario.routers.kinds.end(), is_slow_router)))
    warnings.push_back(*experiment.trace->burst_warning());
}

}  // namespace

void warn_of_suspect_settings(const SpecContext& context) {
  warn_of_inputs(context);
  warn_of_links(context);
  warn_of_capacities(context);
  warn_of_trace_rate(context);
}

}  // namespace litebed::jobs
