#include "handlers/walks.hpp"

namespace litebed::test {
namespace {

TEST(Metrics, FollowFromAWalkAlongTheLine) {
  const Result result = replay(5, R"({"capacity": 1, "admit": "leave_copy_down"})", "aaaX");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(result.metric("origin_requests"), 2);
  EXPECT_EQ(result.metric("mean_hops"), (4 + 4 + 3 + 4) / 4.0);
  EXPECT_NEAR(result.metric("footprint_reduction"), 100.0 / 2400, 1e-12);
  EXPECT_EQ(column_of(result, "lookups"), "44443");
  EXPECT_EQ(column_of(result, "hits"), "00011");
}

TEST(Metrics, AreNullWhereTheyAreUndefined) {
  const Result result = run(torus_job(
      R"({"links": {"loss": "100%"}, "content": {"origins": [5]}, "requests": {"clients": [0], "count": 10}})"));
  EXPECT_EQ(result.metric("failed"), 10);
  EXPECT_EQ(result.metric("retries"), 30);
  EXPECT_TRUE(result.run["metrics"]["hit_ratio"].is_null());
  EXPECT_THAT(result.run["warnings"].dump(), HasSubstr("10 of 10 requests failed"));
}

}  // namespace
}  // namespace litebed::test
