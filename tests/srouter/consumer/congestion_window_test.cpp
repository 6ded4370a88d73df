#include "srouter/consumer/congestion_window.hpp"

#include <gtest/gtest.h>

namespace litebed::srouter {
namespace {

using namespace std::chrono_literals;

/// Lets a window's worth of responses come, from `now` on.
void pass_round_trip(CongestionWindow& window, Time& now, Time round_trip) {
  const auto responses = static_cast<Time::rep>(window.segments());
  for (Time::rep response = 1; response <= responses; ++response)
    window.on_response(now, now + round_trip * response / responses, round_trip);
  now += round_trip;
}

TEST(CongestionWindow, AimdHalvesOnceARoundTripAndThenGrowsByOne) {
  CongestionWindow window({WindowSettings::Control::aimd, 100});
  window.on_loss(1s, 100, 2s);
  window.on_loss(1500ms, 100, 2500ms);
  window.on_response(1600ms, 2600ms, 1s);
  EXPECT_EQ(window.size(), 50);
  Time now = 3s;
  for (int round = 0; round < 10; ++round) pass_round_trip(window, now, 1s);
  EXPECT_NEAR(window.size(), 60, 0.3);
  window.on_loss(now - 4s, 56, now);
  EXPECT_EQ(window.size(), 28);
}

TEST(CongestionWindow, CubicReturnsToItsPlateauAtTheTimeOfItsCurve) {
  CongestionWindow window({WindowSettings::Control::cubic, 1000});
  Time now = 1s;
  window.on_loss(0s, 1000, now);
  EXPECT_EQ(window.size(), 700);
  // W(t) = 1000 + 0.4 (t - K)^3, with K = 9.09 s.
  for (const auto& [seconds, size] : {std::pair(3s, 910), {9s, 1000}, {15s, 1083}}) {
    while (now < 1s + seconds) pass_round_trip(window, now, 100ms);
    EXPECT_NEAR(window.size(), size, 3);
  }
}

}  // namespace
}  // namespace litebed::srouter
