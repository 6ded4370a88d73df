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

// b is two links from a. c is its neighbor, but the route there has three links.
TEST(NearestReplica, GoesByTheLengthOfTheRouteAndNotOfTheShortestPath) {
  Json job =
      job_on_links("o-m m-n n-h h-a a-j j-b a-k k-l l-c a-c", after_cache(R"({"use": "nearest_replica"})"));
  job["topology"]["links"].back()["weight"] = 100;
  const Rows routers = run_with_trace(job, "0,c,x\n0,b,x\n1,a,x\n").table("routers.csv");
  for (const auto& router : routers)
    EXPECT_EQ(router.at("hits"), router.at("router") == "b" ? "1" : "0") << router.at("router");
}

}  // namespace
}  // namespace litebed::test
