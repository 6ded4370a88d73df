#pragma once

#include "jobs/job.hpp"
#include "leader/scheduler.hpp"

namespace litebed::leader {

/// Maps the runs one after the other onto the resources that the earlier ones leave free, up to the first
/// that has to wait.
std::vector<Plan> plan_runs(jobs::Job& job, PlanRequest request);

}  // namespace litebed::leader
