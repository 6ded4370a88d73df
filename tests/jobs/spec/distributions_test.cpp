#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

TEST(Popularity, EachLawGivesItsShares) {
  const double e = std::exp(1);
  for (const auto& [law, weights] : std::vector<std::pair<std::string, std::array<double, 4>>>{
           {R"("uniform")", {1, 1, 1, 1}},
           {R"({"list": [1, 0, 5, 2]})", {1, 0, 5, 2}},
           {R"({"zipf_mandelbrot": {"exponent": 1, "shift": 2}})", {1 / 3.0, 1 / 4.0, 1 / 5.0, 1 / 6.0}},
           {R"({"multi_zipf": {"exponent": 1, "sets": 2}})", {2, 2, 1, 1}},
           {R"({"weibull": {"shape": 1, "scale": 1}})", {e * e * e, e * e, e, 1}}}) {
    const DrawnRequests drawn = draw_requests(R"({"content": {"popularity": )" + law + "}}");
    for (ObjectId object = 0; object < 4; ++object) {
      const double wanted = weights[object] / (weights[0] + weights[1] + weights[2] + weights[3]);
      EXPECT_NEAR(drawn.experiment->scenario.objects.popularity(object), wanted, 1e-12) << law;
      EXPECT_NEAR(drawn.share(for_object(object), kAnyRequest), wanted, 0.015) << law;
    }
  }
}

TEST(Sizes, FollowTheirDistribution) {
  for (const auto& [law, median] : {std::pair(R"({"uniform": ["1kB", "3kB"]})", 2000.0),
                                    {R"({"exponential": "1kB"})", 693},
                                    {R"({"lognormal": {"median": "5kB", "sigma": 1}})", 5000},
                                    {R"({"pareto": {"least": "1kB", "shape": 2}})", 1414},
                                    {R"({"pareto": {"least": "1kB", "most": "2kB", "shape": 1}})", 1333}}) {
    const DrawnRequests drawn =
        draw_requests(std::string(R"({"content": {"objects": 10000, "size": )") + law + "}}");
    int below = 0;
    for (ObjectId object = 0; object < 10'000; ++object)
      below += static_cast<double>(drawn.experiment->scenario.objects.size(object).count) < median ? 1 : 0;
    EXPECT_NEAR(below, 5000, 200) << law;
  }
}

}  // namespace
}  // namespace litebed::test
