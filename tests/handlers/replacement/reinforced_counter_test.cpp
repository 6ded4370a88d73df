#include "handlers/replacement/single_cache_jobs.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(ReinforcedCounter, HoldsAnObjectAsLongAsItsQueueExceedsTheThreshold) {
  const Result result = run_steady_cache(
      R"({"policy": "reinforced_counter", "threshold": 1, "decay_rate": {"default": 5, "objects": {"1": 1}}})",
      "[1, 1]");
  EXPECT_NEAR(result.run["figures"]["occupancy.1"], 0.25, 0.025);
  EXPECT_NEAR(result.metric("hit_ratio"), (0.25 + 0.01) / 2, 0.015);
}

TEST(ReinforcedCounter, AtItsCapALowerCounterGivesWay) {
  const Result result =
      replay(1, R"({"policy": "reinforced_counter", "decay_rate": 0, "capacity": 1})", "aabbbba");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(counter(result, "reinforced_counter.overflows"), 4);
}

}  // namespace
}  // namespace litebed::test
