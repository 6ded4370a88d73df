#include "handlers/queue/overloaded_link.hpp"

namespace litebed::test {
namespace {

TEST(QueuePolicies, CodelKeepsTheWaitShortAndTheLinkBusy) {
  const Result result = run_overloaded_link(R"({"policy": "codel"})");
  EXPECT_LT(result.app("ping", "rtt_median_ms"), 20);
  EXPECT_NEAR(result.app("flow", "goodput_bps"), 8e6, 8e3);
  EXPECT_EQ(result.drops("queue_full"), 0);
}

TEST(QueuePolicies, CodelDropsAtIntervalsThatShrinkWithTheSquareRoot) {
  // The wait passes 5 ms at 10 ms. Drops follow at about 110, 210, 281, 338 and 388 ms.
  Json job = line_job(
      2,
      R"({"links": {"bandwidth": "8Mbps", "queue": {"policy": "codel"}}, "apps": [{"use": "flow", "at": 0, "to": 1, "rate": "16Mbps", "size": "1kB"}]})");
  for (const auto& [duration, drops] :
       {std::pair("105ms", 0), {"205ms", 1}, {"275ms", 2}, {"335ms", 3}, {"385ms", 4}, {"395ms", 5}}) {
    job["duration"] = duration;
    EXPECT_EQ(run(job).drops("queue_policy"), drops) << duration;
  }
}

}  // namespace
}  // namespace litebed::test
