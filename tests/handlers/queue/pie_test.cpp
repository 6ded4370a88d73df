#include "handlers/queue/overloaded_link.hpp"

namespace litebed::test {
namespace {

TEST(Pie, KeepsTheWaitAtItsTargetAndTheLinkBusy) {
  for (const auto& [queue, target] :
       {std::pair(R"({"policy": "pie"})", 15), {R"({"policy": "pie", "target": "60ms"})", 60}}) {
    const Result result = run_overloaded_link(queue);
    EXPECT_NEAR(result.app("ping", "rtt_median_ms"), target, 3);
    EXPECT_NEAR(result.app("flow", "goodput_bps"), 8e6, 4e4);
    EXPECT_EQ(result.drops("queue_full"), 0);
  }
}

TEST(Pie, LetsAShortBurstThroughEvenAfterAnOverloadAndALongPause) {
  Json job = line_job(2, R"({"links": {"bandwidth": "8Mbps", "queue": {"policy": "pie"}}, "apps": [
    {"name": "long", "use": "flow", "at": 0, "to": 1, "rate": "16Mbps", "size": "1kB", "count": 4000},
    {"name": "burst", "use": "flow", "at": 0, "to": 1, "rate": "32Mbps", "size": "1kB", "count": 500, "start": "100000000s"}]})");
  const Result result = run(job);
  EXPECT_LT(result.app("long", "received"), 3000);
  EXPECT_EQ(result.app("burst", "received"), 500);
}

TEST(Pie, ForgetsTheDelayOfAQueueThatAnOutageHasEmptied) {
  const Json job = line_job(2, R"({"links": {"bandwidth": "8Mbps", "queue": {"policy": "pie"}}, "apps": [
    {"name": "long", "use": "flow", "at": 0, "to": 1, "rate": "32Mbps", "size": "1kB", "count": 400},
    {"name": "burst", "use": "flow", "at": 0, "to": 1, "rate": "20Mbps", "size": "1kB", "count": 200, "start": "10s"}],
    "events": [{"at": "150ms", "a": 0, "b": 1, "state": "down"}, {"at": "170ms", "a": 0, "b": 1, "state": "up"}]})");
  EXPECT_EQ(run(job).app("burst", "received"), 200);
}

}  // namespace
}  // namespace litebed::test
