#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

TEST(Popularity, AGroupOfClientsCanHaveItsOwnAndItsOwnRate) {
  const DrawnRequests drawn = draw_requests(
      R"({"requests": {"groups": [{"select": [3], "rate": 300, "popularity": {"list": [0, 0, 0, 1]}}]}})");
  EXPECT_NEAR(drawn.share(from_client(3), kAnyRequest), 0.5, 0.015);
  EXPECT_EQ(drawn.share(for_object(3), from_client(3)), 1);
  EXPECT_DOUBLE_EQ(drawn.experiment->scenario.objects.popularity(3), 0.5 + 0.5 / 4);
}

TEST(Arrivals, GravitySharesTheSameTotalRateOut) {
  for (const char* weights :
       {R"("degree")", "[1, 2, 2, 1]", R"({"0": 5, "1": 10, "2": 10, "3": 5})", R"({"file": "w"})"}) {
    const DrawnRequests drawn = draw_requests(std::string(R"({"requests": {"gravity": )") + weights + "}}",
                                              {{"w", "Router;Population\n3;0,5\n2;1\n1;1\n0;0,5\n"}});
    EXPECT_NEAR(drawn.share(from_client(1), kAnyRequest), 1 / 3.0, 0.015) << weights;
    EXPECT_NEAR(to_seconds(drawn.requests.back().time), 50, 1.5) << weights;
  }
  EXPECT_THAT(refusal(workload_job(R"({"requests": {"gravity": {"0": 1}}})")),
              HasSubstr("no weight for the router \"1\""));
}

}  // namespace
}  // namespace litebed::test
