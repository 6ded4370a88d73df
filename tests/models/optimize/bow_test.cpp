#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(BowCut, IsTheBestOfAllThatTheEngineRuns) {
  const Optimum optimum = optimized(
      "bow", with_caches(tree_job(4), R"({"capacity": 3, "policy": "static", "placement": "most_popular"})",
                         R"({"requests": {"clients": "leaves", "count": 5000}})"));
  const double best = run(optimum.job).metric("mean_hops");
  ASSERT_EQ(optimum.findings.size(), 4U);
  for (const Json& row : optimum.findings) {
    Json job = optimum.job;
    job["routers"].back()["chain"][0]["capacity"]["layers"] = row["layers"];
    const double hops = run(job).metric("mean_hops");
    EXPECT_NEAR(hops, row["mean_hops"], 0.06);
    EXPECT_LE(best, hops + 0.02);
  }
}

}  // namespace
}  // namespace litebed::test
