// Runs the section readers in order, and reads the small sections: clock, placement, resources and timeline.
#include "jobs/spec/sections.hpp"

#include <fmt/format.h>

#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/memory_estimate.hpp"

namespace litebed::jobs {
namespace {

void read_clock(const SpecContext& context) {
  Experiment& experiment = context.experiment;
  const auto clock = context.job.find("clock");
  if (clock && clock->choice({"real", "virtual"}) == 1) experiment.clock = Clock::virtual_time;
  if (const auto tolerance = context.job.find("tolerance")) experiment.tolerance = tolerance->positive_time();
  if (const auto timeout = context.job.find("handler_timeout"))
    experiment.handler_timeout = timeout->positive_time();
  if (const auto checkpoint = context.job.find("checkpoint")) {
    experiment.checkpoint = checkpoint->positive_time();
    if (experiment.clock == Clock::real)
      checkpoint->fail(
          "only a run under the virtual clock can be resumed; run it under that clock, or remove the key");
  }
  if (const auto scale = context.job.find("time_scale")) {
    experiment.time_scale = scale->positive_number();
    if (experiment.time_scale < 1e-6 || experiment.time_scale > 1e6)
      scale->expected("a number from 1e-6 to 1e6");
  }
  context.scope->in_real_time = experiment.clock == Clock::real && experiment.time_scale == 1;
  if (experiment.clock == Clock::virtual_time &&
      (context.job.find("tolerance") || context.job.find("time_scale"))) {
    context.scope->notify(
        "the virtual clock is never late, so time_scale and tolerance only matter with --clock real");
  }
}

void read_duration(const SpecContext& context) {
  srouter::Scenario& scenario = context.experiment.scenario;
  if (const auto interactive = context.job.find("interactive")) scenario.interactive = interactive->boolean();
  const Time unlimited = scenario.interactive ? kLongestTime : kNever;
  const auto duration = context.job.find("duration");
  scenario.planned_duration = scenario.duration = duration ? duration->positive_time() : unlimited;
  if (const auto planned = context.job.find("planned_duration")) {
    if (!duration) planned->fail(R"(this goes only with a "duration")");
    const bool is_none = planned->is_text() && planned->text() == "none";
    scenario.planned_duration = std::max(scenario.duration, is_none ? unlimited : planned->positive_time());
  }
  context.scope->duration = scenario.planned_duration;
}

/// Needs the forecast of the length of the run's work.
void check_interactive(const SpecContext& context) {
  const Experiment& experiment = context.experiment;
  const srouter::Scenario& scenario = experiment.scenario;
  const bool has_endless_requests = experiment.demand && scenario.workload->count == 0;
  if (scenario.planned_duration == kLongestTime && has_endless_requests &&
      scenario.has_handler_with(&Traits::foresees))
    context.job["interactive"].fail(
        R"(a handler has to know all requests in advance, so give a "duration" or requests.count)");
  const bool has_endless_work =
      has_endless_requests || experiment.forecast.length.value_or(kNever) >= kLongestTime;
  if (experiment.clock == Clock::virtual_time && !context.job.find("duration") && !has_endless_work)
    context.job["interactive"].fail(
        R"(the virtual clock cannot wait for `litebed stop` once the work is done; give a "duration")");
}

void read_placement(const SpecContext& context) {
  if (const auto placement = context.job.find("placement")) {
    placement->allow_only(keys_of("placement"));
    if (const auto hosts = placement->find("hosts")) context.experiment.hosts = hosts->count(1, 1000);
    if (const auto method = placement->find("method"))
      context.experiment.map_router_by_router = method->choice({"groups", "routers"}) == 1;
  }
  const auto section = context.job.find("resources");
  if (!section) return;
  section->allow_only(keys_of("resources"));
  StatedResources& resources = context.experiment.resources;
  if (const auto cpu = section->find("cpu")) {
    resources.cores = cpu->number();
    if (cpu->number() < 0) cpu->expected("a number of cores from 0 up");
  }
  if (const auto memory = section->find("memory")) resources.memory = memory->size();
  if (const auto egress = section->find("egress")) resources.egress = egress->bitrate();
  if (const auto ingress = section->find("ingress")) resources.ingress = ingress->bitrate();
}

/// Needs the forecast of the run's length.
void read_timeline(const SpecContext& context) {
  constexpr std::size_t kMostRows = 1'000'000;
  constexpr std::size_t kMostLinkRows = 20'000'000;
  const auto section = context.job.find("timeline");
  if (!section) return;
  section->allow_only(keys_of("timeline"));
  srouter::TimelineSettings& timeline = context.experiment.scenario.timeline;
  if (const auto links = section->find("links")) timeline.links = links->boolean();
  const std::size_t links = timeline.links ? context.scope->graph().links() : 0;
  const std::size_t most = std::min(kMostRows, kMostLinkRows / std::max<std::size_t>(1, links));
  if (const auto interval = section->find("interval")) {
    timeline.interval = interval->positive_time();
    timeline.most_intervals = std::max<std::size_t>(1, most);
    const Time length = context.experiment.forecast.length.value_or(Time::zero());
    if (std::cmp_greater(length / timeline.interval, timeline.most_intervals)) {
      interval->fail(fmt::format("the run takes about {}, and its timeline can have {} intervals at most",
                                 to_text(length), timeline.most_intervals));
    }
  } else if (most < timeline.most_intervals) {
    (*section)["links"].fail(fmt::format(
        R"(so many links can have {} intervals at most; give an "interval" that makes no more)", most));
  }
}

}  // namespace

Experiment read_experiment(const Setting& job, InputCache& inputs, std::shared_ptr<Scope> scope) {
  Experiment experiment;
  scope->topology = experiment.topology = inputs.topology(job["topology"], scope->seed);
  srouter::Scenario& scenario = experiment.scenario;
  scenario.seed = scope->seed;
  scenario.graph = experiment.topology->graph;
  scenario.betweenness = [topology = experiment.topology]() -> const auto& {
    return topology->betweenness().values;
  };
  experiment.forecast.length = Time::zero();
  experiment.scope = scope;
  experiment.chains = {{{}}, std::vector<std::uint32_t>(scenario.graph->routers())};

  const SpecContext context{job, inputs, std::move(scope), experiment};
  for (const auto read : {read_clock, read_duration, read_placement, read_workload, read_group_names,
                          read_chunks, count_generated_requests, read_aging, read_segments, read_links,
                          read_events, read_routing, read_routers, read_applications, choose_request_timeout,
                          read_steered_events, warn_of_suspect_settings}) {
    read(context);
  }

  std::optional<Time>& length = experiment.forecast.length;
  if (scenario.interactive) {
    check_interactive(context);
    length.reset();
  } else if (!scenario.workload && scenario.applications.empty()) {
    if (scenario.duration == kNever)
      job.fail(R"(the job has nothing to do; give it "requests", "apps" or a "duration")");
    length.reset();
  }
  // A run that was stopped has passed these two checks with the length that it began with.
  if (scenario.planned_duration < length.value_or(kLongestTime)) length = scenario.planned_duration;
  check_timer_periods(context);
  read_timeline(context);
  if (job.find("duration") && scenario.duration < length.value_or(kNever)) length = scenario.duration;
  estimate_memory(experiment);
  return experiment;
}

}  // namespace litebed::jobs
