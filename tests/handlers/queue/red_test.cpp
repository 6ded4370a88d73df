#include "handlers/queue/overloaded_link.hpp"

namespace litebed::test {
namespace {

TEST(QueuePolicies, RedSettlesWhereItsDropsMatchTheExcess) {
  // Evenly spaced drops double the marking probability, so 1 / 21 needs 2.4%: a quarter of the way up.
  const Result result = run_overloaded_link(R"({"policy": "red", "min_threshold": 20, "max_threshold": 60})");
  EXPECT_NEAR(result.app("ping", "rtt_median_ms"), 30, 3);
  EXPECT_EQ(result.drops("queue_full"), 0);
}

}  // namespace
}  // namespace litebed::test
