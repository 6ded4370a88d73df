#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

TEST(Popularity, UnderShotNoiseEachObjectIsRequestedOnlyForItsLifetime) {
  const DrawnRequests drawn =
      draw_requests(R"({"content": {"objects": 1000, "shot_noise": {"lifetime": "5s", "period": "100s"}}})");
  std::map<ObjectId, Time> first;
  Time longest{};
  for (const srouter::Request& request : drawn.requests)
    longest = std::max(longest, request.time - first.emplace(request.object, request.time).first->second);
  EXPECT_THAT(to_seconds(longest), testing::AllOf(testing::Gt(4.9), testing::Lt(5)));
  EXPECT_NEAR(static_cast<double>(first.size()), 550, 60) << "those alive in 50 of 100 seconds";
}

}  // namespace
}  // namespace litebed::test
