#pragma once

#include "jobs/job.hpp"
#include "leader/plan.hpp"

namespace litebed::leader {

/// Plans the first of the runs, and as many of the next as it can in a moment.
///
/// A run that fits one host gets a portable plan, which holds whenever a host has room. Others are mapped one
/// after the other onto the resources that the earlier ones leave free, up to the first that has to wait.
std::vector<Plan> plan_runs(jobs::Job& job, PlanRequest request);

}  // namespace litebed::leader
