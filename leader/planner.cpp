#include "leader/planner.hpp"

#include "leader/mapping/mapping.hpp"

namespace litebed::leader {
namespace {

Plan plan_run(const jobs::Experiment& experiment, std::uint32_t run, const PlanRequest& request) {
  try {
    auto mapping = map_routers(experiment, request.usable, request.spread);
    if (!mapping) return {run, Plan::Verdict::waits, "waits for other runs to free their hosts"};
    results::Layout& layout = mapping->layout;
    return {run,
            Plan::Verdict::placed,
            "",
            std::move(layout.hosts),
            std::move(mapping->reserved),
            std::move(layout.placement),
            std::move(layout.notices),
            to_seconds(layout.planning)};
  } catch (const DoesNotFit& shortage) {
    map_routers(experiment, request.all, request.spread);  // throws if those would not help either
    return {run, Plan::Verdict::waits,
            std::string("waits for hosts that are down or draining: ") + shortage.what()};
  }
}

}  // namespace

std::vector<Plan> plan_runs(jobs::Job& job, PlanRequest request) {
  std::vector<Plan> plans;
  for (const std::uint32_t run : request.runs) {
    try {
      plans.push_back(plan_run(*job.prepare(run), run, request));
    } catch (const InputError& error) {
      plans.push_back({run, Plan::Verdict::refused, error.what()});
    }
    const Plan& plan = plans.back();
    if (plan.verdict == Plan::Verdict::waits) break;
    for (Host& host : request.usable) {
      for (std::size_t partition = 0; partition < plan.hosts.size(); ++partition) {
        if (plan.hosts[partition] != host.name) continue;
        host.free -= plan.reserved[partition];
        host.load += HostActivity{.cpu = plan.reserved[partition][kCpu] / host.capacity[kCpu]}.load();
      }
    }
  }
  return plans;
}

}  // namespace litebed::leader
