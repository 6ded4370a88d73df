#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Aggregation, LetsRequestsShareAResponseAndCountsThemApart) {
  const Json job = job_on_links("a-h b-h h-o", R"([{"use": "cache", "capacity": 1, "aggregate": true}])");
  const Result result = run_with_trace(job, "0,a,x\n0.001,b,x\n0.0015,a,x\n1,b,x\n", 4);
  EXPECT_EQ(result.metric("origin_requests"), 1);
  EXPECT_EQ(result.metric("aggregated"), 2);
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(result.metric("packet_hops"), 6);
}

TEST(Aggregation, SurvivesLoss) {
  Json job = torus_job(R"({"links": {"loss": "5%"}, "requests": {"retries": 20}})");
  job["routers"][0]["chain"] = Json::parse(R"([{"use": "cache", "capacity": 1, "aggregate": true}])");
  const Result result = run(job);
  EXPECT_EQ(result.metric("failed"), 0);
  EXPECT_GT(result.metric("aggregated"), 0);
}

TEST(Aggregation, WarnsWhenAResponseTakesAnotherWayBack) {
  Json job = torus_job();
  job["routers"][0]["chain"] = Json::parse(
      R"([{"use": "cache", "capacity": 5, "aggregate": true}, {"use": "hash_routing", "delivery": "asymmetric"}])");
  EXPECT_THAT(run(job).run["warnings"].dump(), HasSubstr("another way back"));
}

}  // namespace
}  // namespace litebed::test
