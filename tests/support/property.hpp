#pragma once

#include <rapidcheck.h>

#include "support/jobs.hpp"

namespace litebed::test {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
inline constexpr int kSlowdown = 10;
#else
inline constexpr int kSlowdown = 1;
#endif

/// Tries a RapidCheck property on `cases` inputs, the same ones each time, and fewer under the sanitizers.
void check_property(int cases, const std::function<void()>& property);

/// Inside a property: from `least` to `most`.
int pick(int least, int most);

/// Every search handler that can run in several partitions, with keys that suit a short run.
Json searches();
/// Inside a property: a job with caches, a flow and pings on a random network, with random link settings,
/// router queues and failures. Every link has a delay, so any placement is allowed.
Json random_plain_job();
/// The same, at times with link_state, downloads, content that changes, groups, or an application that
/// requests.
Json random_job();

/// Inside a property: each of the partitions has a router.
srouter::Placement random_placement(const Json& job, int partitions);

/// What must not depend on where routers ran.
Json findings(const Result& result);

}  // namespace litebed::test
