#include <cmath>

#include <fmt/format.h>

#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Calculus, TheWorstTraceReachesTheBound) {
  check_property(100, [] {
    Json job = with_caches(line_job(1), fmt::format(R"({{"capacity": {}}})", pick(1, 6)));
    job["content"].update({{"objects", pick(2, 12)}, {"popularity", {{"zipf", pick(0, 25) / 10.0}}}});
    job["requests"].update({{"warmup", 0}, {"count", pick(5, 200)}});
    const Optimum worst = optimized("worst-trace", job);
    const double misses = run(worst.job, worst.files).metric("origin_requests");
    RC_ASSERT(misses == worst.findings[0]["misses"].get<double>());
    RC_ASSERT(std::abs(misses - predicted(job, "calculus").metric("origin_requests")) < 1e-6);
  });
}

}  // namespace
}  // namespace litebed::test
