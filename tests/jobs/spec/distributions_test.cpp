#include <fmt/format.h>

#include "jobs/workload/test_workloads.hpp"
#include "support/property.hpp"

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

TEST(Popularity, RangesGiveTheSharesOfTheTable) {
  for (const std::string law :
       {R"("zipf": 0.9)", R"("zipf": 0)", R"("zipf_mandelbrot": {"exponent": 1.2, "shift": 50})",
        R"("multi_zipf": {"exponent": 1, "sets": 1000})", R"("weibull": {"shape": 0.5, "scale": 900})"}) {
    const auto draw = [&](const std::string& sampler) {
      return draw_requests(fmt::format(
          R"({{"content": {{"objects": 100000, "popularity": {{{}, "sampler": "{}"}}}}}})", law, sampler));
    };
    const DrawnRequests table = draw("table");
    const DrawnRequests ranges = draw("ranges");
    double below = 0;
    for (ObjectId object = 0, end = 1; object < 100'000; ++object) {
      const double share = table.experiment->scenario.objects.popularity(object);
      below += share;
      if (object + 1 != end) continue;
      EXPECT_NEAR(ranges.experiment->scenario.objects.popularity(object), share, 1e-4 * share) << law;
      EXPECT_NEAR(ranges.share([=](const auto& request) { return request.object < end; }, kAnyRequest), below,
                  0.012)
          << law << ", the first " << end;
      end *= 4;
    }
  }
}

Json billion_job(std::string_view patch = "{}") {
  return patched(
      workload_job(
          R"({"links": {"delay": "1ms"}, "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 20}]}],
      "content": {"objects": 1000000000, "popularity": {"zipf": 1}, "size": {"exponential": "1kB"}, "origins": [0, 3]},
      "requests": {"count": 5000}})"),
      patch);
}

TEST(Popularity, ABillionObjectsRunWithTheSameResultsOnTwoThreads) {
  const Result result = run(billion_job());
  const Rows objects = result.table("objects.csv");
  EXPECT_EQ(total_in(objects, "requests"), 5000);
  // The harmonic number of a billion is 21.3.
  EXPECT_EQ(objects.front().at("object"), "1");
  EXPECT_NEAR(std::stod(objects.front().at("requests")), 5000 / 21.3, 50);
  EXPECT_GT(std::stod(objects.back().at("object")), 9e8);
  EXPECT_EQ(findings(run(billion_job(), {}, {0, 0, 1, 1})), findings(result));
}

TEST(Popularity, WhatNeedsATableOfAllObjectsIsRefusedWithoutOne) {
  for (const char* patch :
       {R"({"content": {"popularity": {"shuffle": true}}})",
        R"({"content": {"popularity": {"zipf": null, "weibull": {"shape": 2, "scale": 10}}}})",
        R"({"content": {"objects": 2, "popularity": {"zipf": null, "list": [1, 2], "sampler": "ranges"}}})",
        R"({"content": {"chunks": {"count": 2}}})",
        R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 2,
            "policy": {"use": "static", "placement": "urp"}}]}]})",
        R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 2}, {"use": "fin"}]}]})"})
    EXPECT_THAT(refusal(billion_job(patch)), HasSubstr(R"("sampler": "table")")) << patch;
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
