#include "srouter/clock/clock_estimate.hpp"

#include <gtest/gtest.h>
#include <litebed/random.hpp>

namespace litebed::test {
namespace {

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
