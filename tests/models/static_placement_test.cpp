#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(StaticModel, IsTheMeanOverDrawsAndNeverBelowItsBound) {
  for (const std::string placement : {"urp", "ppp", "tpp", "tpp_c"}) {
    Json job =
        with_caches(line_job(12), R"({"capacity": 5, "policy": "static", "placement": ")" + placement + "\"}",
                    R"({"requests": {"warmup": 0, "count": 500}})");
    const Result ours = predicted(job);
    constexpr int kDraws = 100 / kSlowdown;
    double hops = 0;
    for (int seed = 1; seed <= kDraws; ++seed) {
      job["seed"] = seed;
      hops += run(job).metric("mean_hops") / kDraws;
    }
    EXPECT_EQ(ours.run["model"], "static");
    EXPECT_NEAR(ours.figure("caches_visited"), hops + 1, 15 * kRatioNoise) << placement;
    EXPECT_LT(ours.figure("caches_visited_lower_bound"), ours.figure("caches_visited"));
  }
}

}  // namespace
}  // namespace litebed::test
