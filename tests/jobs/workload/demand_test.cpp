#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

TEST(Zipf, RequestsFollowTheirPopularityAndRate) {
  const Result result = run(line_job(
      2,
      R"({"content": {"objects": 4, "popularity": {"zipf": 1}, "origins": [0]}, "requests": {"rate": 100, "count": 25000}})"));
  for (const auto& row : result.table("objects.csv")) {
    const double expected = 12'000 / std::stod(row.at("object"));
    EXPECT_NEAR(std::stod(row.at("requests")), expected, 4 * std::sqrt(expected));
  }
  EXPECT_NEAR(result.run["timing"]["emulated_seconds"].get<double>(), 125, 3);
}

TEST(Arrivals, HaveTheirRateAndVariance) {
  for (const auto& [arrivals, variation] : {std::pair(R"("poisson")", 1.0),
                                            {R"("constant")", 0},
                                            {R"({"gamma": 4})", 0.5},
                                            {R"({"gamma": 0.25})", 2}}) {
    const DrawnRequests drawn =
        draw_requests(std::string(R"({"requests": {"clients": [1, 2], "arrivals": )") + arrivals + "}}");
    EXPECT_TRUE(std::is_sorted(drawn.requests.begin(), drawn.requests.end(),
                               [](const auto& a, const auto& b) { return a.time < b.time; }));
    std::vector<double> times;
    for (const srouter::Request& request : drawn.requests) {
      if (request.client == 1) times.push_back(to_seconds(request.time));
    }
    const auto gaps = static_cast<double>(times.size() - 1);
    const double mean = (times.back() - times.front()) / gaps;
    double squares = 0;
    for (std::size_t index = 1; index < times.size(); ++index)
      squares += std::pow(times[index] - times[index - 1] - mean, 2);
    EXPECT_NEAR(mean, 0.01, 0.0008) << arrivals;
    EXPECT_NEAR(std::sqrt(squares / gaps) / mean, variation, 0.001 + 0.06 * variation) << arrivals;
  }
}

TEST(Popularity, AFlashCrowdTakesItsShareForItsTime) {
  const DrawnRequests drawn = draw_requests(
      R"({"content": {"popularity": {"list": [1, 1, 1, 0]}, "flash_crowds": [{"at": "10s", "duration": "20s", "share": "40%", "objects": [4]}]}})");
  const auto during = [](const srouter::Request& request) {
    return request.time >= 10s && request.time < 30s;
  };
  EXPECT_NEAR(drawn.share(for_object(3), during), 0.4, 0.02);
  EXPECT_EQ(drawn.share(during, for_object(3)), 1);
}

}  // namespace
}  // namespace litebed::test
