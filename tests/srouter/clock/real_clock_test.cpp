#include <litebed/random.hpp>

#include "srouter/clock/clock_estimate.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(VirtualClock, PlacementChangesNothing) {
  check_property(150, [] {
    const Json job = random_job();
    RC_ASSERT(findings(run(job, {}, random_placement(job, pick(2, 4)))).dump() == findings(run(job)).dump());
  });
}

TEST(VirtualClock, SkipsIdleTime) {
  const Json job = line_job(
      2,
      R"({"links": {"delay": "1ns"}, "apps": [{"use": "ping", "at": 0, "to": 1, "count": 3, "interval": "100h"}]})");
  EXPECT_EQ(run(job, {}, {0, 1}).app("ping", "received"), 3);
}

TEST(Migration, ChangesNothingUnderTheVirtualClock) {
  check_property(150, [] {
    const Json job = random_job();
    const int partitions = pick(1, 3);
    const Result moved = run_with_moves(job, random_placement(job, partitions),
                                        static_cast<srouter::PartitionId>(partitions), pick(5, 25));
    RC_ASSERT(moved.run["migrations"].get<int>() > 0);
    RC_ASSERT(findings(moved).dump() == findings(run(job)).dump());
  });
}

TEST(Migration, LosesAndDoublesNothingUnderTheRealClock) {
  const Json job = line_job(
      3,
      R"({"clock": "real", "links": {"delay": "30ms"}, "apps": [{"use": "flow", "at": 0, "to": 2, "rate": "2Mbps", "count": 4000}]})");
  const Result moved = run_with_moves(job, {0, 1, 0}, 2, 3);
  EXPECT_GT(moved.run["migrations"], 0);
  EXPECT_EQ(moved.app("flow", "received"), 4000);
}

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

TEST(ClockEstimate, FollowsAnOffsetOfHoursThatDrifts) {
  using namespace std::chrono_literals;
  const auto reference = [](Time local) { return local + 7h + local / 20'000; };  // 50 ppm
  Random random(1, 0, "test");
  srouter::ClockEstimate estimate;
  Time now{};
  for (int echo = 1; echo <= 6000; ++echo, now += 50ms) {
    const Time there = now + 50us + from_seconds(random.exponential(1 / 40e-6));
    estimate.add_round_trip(now, reference(there),
                            there + 50us + from_seconds(random.exponential(1 / 40e-6)));
    if (echo % 10 == 0) estimate.update();
  }
  EXPECT_LT(std::chrono::abs(now + estimate.offset_at(now) - reference(now)), 80us);
  EXPECT_NEAR(estimate.drift(), 50e-6, 2e-6);
}

}  // namespace
}  // namespace litebed::test
