#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

TEST(Origins, AreDealtInTurnAtRandomOrByWeight) {
  for (const auto& [deal, share, margin] :
       {std::tuple(R"("in_turn")", 500, 0), {R"("random")", 500, 65}, {R"({"weights": [1, 9]})", 900, 40}}) {
    const DrawnRequests drawn = draw_requests(
        std::string(R"({"content": {"objects": 1000, "origins": [0, 3], "deal": )") + deal + "}}");
    int at_second = 0;
    for (ObjectId object = 0; object < 1000; ++object)
      at_second += drawn.experiment->scenario.objects.origin(object) == 3 ? 1 : 0;
    EXPECT_NEAR(at_second, share, margin) << deal;
  }
}

TEST(Origins, OfSeveralTheNearestIsAsked) {
  const Result result = run(workload_job(
      R"({"content": {"origins": [0, 3], "replicas": 2, "deal": "random"}, "requests": {"clients": [1, 2], "count": 100}})"));
  EXPECT_EQ(result.metric("mean_hops"), 1);
  EXPECT_EQ(result.metric("footprint_reduction"), 0);
}

TEST(Origins, WithAServiceRateQueueAsTheoryHasIt) {
  // At a load of one half, M/M/1 takes two service times and M/D/1 one and a half.
  EXPECT_NEAR(run(workload_job(R"({"content": {"service_rate": 800}})")).metric("mean_latency_ms"), 2.5,
              0.15);
  EXPECT_NEAR(run(workload_job(R"({"content": {"service_rate": 800, "service": "constant"}})"))
                  .metric("mean_latency_ms"),
              1.875, 0.06);
}

}  // namespace
}  // namespace litebed::test
