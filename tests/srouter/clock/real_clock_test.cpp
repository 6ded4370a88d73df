#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(RealClock, IsNeverEarlyAndTimeScaleStretchesIt) {
  const Result result =
      run(line_job(2, R"({"clock": "real", "time_scale": 4, "tolerance": "1min", "links": {"delay": "25ms"},
    "apps": [{"use": "ping", "at": 0, "to": 1, "count": 1}]})"));
  EXPECT_GE(result.run["timing"]["run_seconds"], 0.2);
  EXPECT_GT(result.app("ping", "rtt_median_ms"), 30);
  EXPECT_EQ(result.run["fidelity"]["verdict"], "ok");
}

TEST(RealClock, SaysWhenItWasLateAndWhatToDo) {
  const Result result = run(line_job(
      2,
      R"({"clock": "real", "apps": [{"use": "flow", "at": 0, "to": 1, "rate": "500Gbps", "count": 200000}]})"));
  EXPECT_EQ(result.run["fidelity"]["verdict"], "late");
  EXPECT_THAT(result.run["warnings"].dump(), HasSubstr("time_scale"));
}

TEST(RealClock, WarnsOfALinkThatIsShorterThanTheWayBetweenItsHosts) {
  const Json job =
      line_job(2, R"({"clock": "real", "apps": [{"use": "ping", "at": 0, "to": 1, "count": 1}]})");
  EXPECT_THAT(run(job, {}, {0, 1}).run["warnings"].dump(),
              HasSubstr("shorter than the delay between their hosts"));
}

}  // namespace
}  // namespace litebed::test
