#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(ScopedFlooding, FindsTheNearestCopyInItsScopeOrWaitsInVain) {
  const Json job =
      job_on_links(kSixRouterLine, after_cache(R"({"use": "scoped_flooding", "radius": 2, "wait": "10ms"})"));
  EXPECT_EQ(run_with_trace(job, "0,c,x\n1,a,x\n").metric("mean_latency_ms"), 4 + 4);
  EXPECT_EQ(run_with_trace(job, "0,c,x\n1,h,x\n").metric("mean_latency_ms"), 10 + 4);
  const Json hasty =
      job_on_links(kSixRouterLine, after_cache(R"({"use": "scoped_flooding", "wait": "1ms"})"));
  EXPECT_THAT(run_with_trace(hasty, "0,b,x\n1,a,x\n").run["warnings"].dump(),
              HasSubstr("came after its wait"));
}

}  // namespace
}  // namespace litebed::test
