#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(NearestReplica, GoesToACopyUnlessTheOriginIsNearer) {
  const Json job = job_on_links(kSixRouterLine, after_cache(R"({"use": "nearest_replica"})"));
  const Result near = run_with_trace(job, "0,c,x\n1,a,x\n");
  EXPECT_EQ(near.metric("hits"), 1);
  EXPECT_EQ(near.metric("packet_hops"), 10 + 4);
  EXPECT_EQ(run_with_trace(job, "0,c,x\n1,h,x\n").metric("hits"), 0);
}

}  // namespace
}  // namespace litebed::test
