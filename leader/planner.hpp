#pragma once

#include "jobs/job.hpp"
#include "leader/scheduler.hpp"

namespace litebed::leader {

/// Maps the runs one after the other onto what the earlier ones leave, up to the first that has to wait.
std::vector<Plan> plan_runs(jobs::Job& job, PlanRequest request);

}  // namespace litebed::leader
