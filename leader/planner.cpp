#include "leader/planner.hpp"

#include "leader/mapping/mapping.hpp"

namespace litebed::leader {
namespace {

constexpr Time kLongestLookAhead = std::chrono::milliseconds(50);
constexpr double kBriefSeconds = 0.02;

Plan plan_from(std::uint32_t run, Mapping mapping) {
  results::Layout& layout = mapping.layout;
  return {run,
          Plan::Verdict::placed,
          "",
          std::move(layout.hosts),
          std::move(mapping.reserved),
          std::move(layout.placement),
          std::move(layout.notices),
          to_seconds(layout.planning)};
}

/// Leaves hosts out until all that the run gets can reach each other.
std::optional<Mapping> map_onto_connected(const jobs::Experiment& experiment, std::vector<Host> hosts,
                                          std::size_t spread) {
  for (;;) {
    auto mapping = map_routers(experiment, hosts, spread);
    if (!mapping) return mapping;
    const std::vector<std::string>& used = mapping->layout.hosts;
    const auto cuts = [&](const Host& host) {
      return std::count(used.begin(), used.end(), host.name) *
             std::count_if(used.begin(), used.end(),
                           [&](const std::string& other) { return !host.reaches(other); });
    };
    const auto worst = std::max_element(hosts.begin(), hosts.end(),
                                        [&](const Host& a, const Host& b) { return cuts(a) < cuts(b); });
    if (cuts(*worst) == 0) return mapping;
    hosts.erase(worst);
  }
}

std::optional<Plan> portable_plan(const jobs::Experiment& experiment, std::uint32_t run,
                                  const PlanRequest& request) {
  if (std::max<std::size_t>(request.spread, experiment.hosts.value_or(1)) > 1) return std::nullopt;
  std::vector<Host> idle = request.usable;
  for (Host& host : idle) host.free = host.capacity;
  auto mapping = map_routers(experiment, idle);
  if (!mapping || mapping->reserved.size() > 1) return std::nullopt;
  mapping->reserved = {mapping->demand};
  const bool is_brief = mapping->seconds_alone && *mapping->seconds_alone < kBriefSeconds;
  Plan plan = plan_from(run, std::move(*mapping));
  plan.is_brief = is_brief;
  plan.verdict = Plan::Verdict::portable;
  plan.least_cores = experiment.resources.cores ? 0 : least_cores(experiment.clock);
  return plan;
}

Plan plan_run(const jobs::Experiment& experiment, std::uint32_t run, const PlanRequest& request) {
  try {
    if (auto plan = portable_plan(experiment, run, request)) return std::move(*plan);
    if (auto mapping = map_onto_connected(experiment, request.usable, request.spread))
      return plan_from(run, std::move(*mapping));
    Plan plan{run, Plan::Verdict::waits, "waits for other runs to free their hosts"};
    if (auto claim = map_onto_connected(experiment, request.claimable, request.spread))
      plan.hosts = std::move(claim->layout.hosts);
    return plan;
  } catch (const DoesNotFit& shortage) {
    map_routers(experiment, request.all, request.spread);  // throws if those would not help either
    return {run, Plan::Verdict::waits,
            std::string("waits for hosts that are down, cut off, draining or set aside: ") + shortage.what()};
  }
}

}  // namespace

std::vector<Plan> plan_runs(jobs::Job& job, PlanRequest request) {
  const auto deadline = std::chrono::steady_clock::now() + kLongestLookAhead;
  std::vector<Plan> plans;
  for (const std::uint32_t run : request.runs) {
    try {
      plans.push_back(plan_run(*job.prepare(run), run, request));
    } catch (const InputError& error) {
      plans.push_back({run, Plan::Verdict::refused, error.what()});
    }
    const Plan& plan = plans.back();
    if (plan.verdict == Plan::Verdict::waits || std::chrono::steady_clock::now() > deadline) break;
    if (plan.verdict != Plan::Verdict::placed) continue;
    for (Host& host : request.usable) {
      for (std::size_t partition = 0; partition < plan.hosts.size(); ++partition) {
        if (plan.hosts[partition] == host.name) host.reserve(plan.reserved[partition]);
      }
    }
  }
  return plans;
}

}  // namespace litebed::leader
