#include "support/jobs.hpp"

namespace litebed::test {
namespace {

/// A packet takes 1 ms to send, and 5% too many come. Pings show how long the queue is.
Result overload(std::string_view queue) {
  Json job = line_job(2, R"({"duration": "40s", "links": {"bandwidth": "8Mbps"}, "apps": [
    {"use": "flow", "at": 0, "to": 1, "rate": "8.4Mbps", "size": "1kB"},
    {"use": "ping", "at": 0, "to": 1, "interval": "101.3ms", "size": 0}]})");
  job["links"]["queue"] = Json::parse(queue);
  return run(job);
}

TEST(QueuePolicies, DropTailLetsTheQueueStayFull) {
  EXPECT_NEAR(overload(R"({"packets": 200})").app("ping", "rtt_median_ms"), 200, 5);
}

TEST(QueuePolicies, RedSettlesWhereItsDropsMatchTheExcess) {
  // Evenly spaced drops double the marking probability, so 1 / 21 needs 2.4%: a quarter of the way up.
  const Result result = overload(R"({"policy": "red", "min_threshold": 20, "max_threshold": 60})");
  EXPECT_NEAR(result.app("ping", "rtt_median_ms"), 30, 3);
  EXPECT_EQ(result.drops("queue_full"), 0);
}

TEST(QueuePolicies, CodelKeepsTheWaitShortAndTheLinkBusy) {
  const Result result = overload(R"({"policy": "codel"})");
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
