#include <cmath>
#include <numeric>

#include "models/optimize/tiny_line.hpp"

namespace litebed::test {
namespace {

TEST(NashOptimum, HasTheGreatestProductOfGains) {
  check_property(30, [] {
    const TinyLine line = TinyLine::drawn();
    const double alone = *std::max_element(line.weights.begin(), line.weights.end()) /
                         std::accumulate(line.weights.begin(), line.weights.end(), 0.0);
    double best = 0;
    line.for_each_placement([&](const std::vector<int>& held) {
      double product = 1;
      for (int client = 0; client < line.routers; ++client) {
        const auto closeness = [&](int cache) {
          return std::abs(cache - client) <= 2 ? 1.0 / (std::abs(cache - client) + 1) : 0;
        };
        product *= std::max(0.0, line.worth(held, closeness) - alone);
      }
      best = std::max(best, std::pow(product, 1.0 / line.routers));
    });
    RC_ASSERT(best > 0);
    const double found = optimized("nash", line.job(), R"({"radius": 2})").findings[0]["nash_mean"];
    RC_ASSERT(std::abs(found / best - 1) < 2e-3);
  });
}

TEST(NashOptimum, IsABoundThatFinComesCloseTo) {
  Json job = with_caches(
      line_job(6), R"({"capacity": 2})",
      R"({"links": {"delay": "1ms"}, "content": {"objects": 12}, "requests": {"warmup": 400, "count": 100}})");
  const Json best = optimized("nash", job, R"({"radius": 1})").findings[0];
  EXPECT_EQ(best["messages_per_round"], 2 * 12 * 10);
  EXPECT_DOUBLE_EQ(best["overhead_growth"], 8.0 / 10);
  job["routers"][0]["chain"].push_back({{"use", "fin"}, {"radius", 1}});
  // FIN's last rounds are random, and end in a local optimum.
  double share = 0;
  for (const int seed : {1, 2, 3, 4}) {
    job["seed"] = seed;
    share += run(job).figure("fin.gain") / best["mean_gain"].get<double>() / 4;
  }
  EXPECT_GT(share, 0.8);
  EXPECT_LE(share, 1);
}

}  // namespace
}  // namespace litebed::test
