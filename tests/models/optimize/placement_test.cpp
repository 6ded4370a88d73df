#include <cmath>

#include "models/optimize/tiny_line.hpp"

namespace litebed::test {
namespace {

TEST(OptimalPlacement, SavesAsManyLinksAsBruteForce) {
  check_property(60, [] {
    const TinyLine line = TinyLine::drawn();
    const int copies = pick(1, 3);
    const int radius = pick(0, 2);
    constexpr int kOriginCost = 2;
    double best = 0;
    line.for_each_placement([&](const std::vector<int>& held) {
      for (const int object : held) {
        if (object >= 0 && std::count(held.begin(), held.end(), object) > copies) return;
      }
      double sum = 0;
      for (int client = 0; client < line.routers; ++client)
        sum += line.worth(held, [&](int cache) {
          return cache <= client + radius ? client + kOriginCost - std::abs(cache - client) : 0;
        });
      best = std::max(best, sum / line.routers);
    });
    const Json row =
        optimized("placement", line.job(),
                  Json{{"copies", copies}, {"radius", radius}, {"origin-cost", kOriginCost}}.dump())
            .findings[0];
    const double saved = row["footprint_reduction"].get<double>() * (line.routers - 1) / 2 +
                         row["byte_hit_ratio"].get<double>() * kOriginCost;
    RC_ASSERT(std::abs(saved - best) < 1e-3);
    RC_ASSERT(row["gap"].get<double>() < 1e-3);
  });
}

TEST(OptimalPlacement, IsFoundForANetworkThatIsTooLargeForTheSolver) {
  const Json job = with_caches(line_job(50), R"({"capacity": 2})", R"({"content": {"objects": 200}})");
  const Json found = optimized("placement", job).findings[0];
  EXPECT_GT(found["hit_ratio"], 0.6);
  EXPECT_LT(found["gap"], 0.4);
}

TEST(OptimalPlacement, TradesHitsForFootprintAndItsJobMeasuresTheSame) {
  const Json job = with_caches(tree_job(3), R"({"capacity": 2})",
                               R"({"content": {"objects": 20}, "requests": {"clients": "leaves"}})");
  const Json rows = optimized("placement", job, R"({"copies": [1, 7], "radius": [0, 4]})").findings;
  EXPECT_GT(rows[2]["byte_hit_ratio"], rows[1]["byte_hit_ratio"]);
  EXPECT_GT(rows[1]["footprint_reduction"], rows[2]["footprint_reduction"]);
  EXPECT_EQ(rows[0]["frontier"], false);
  EXPECT_EQ(rows[1]["frontier"], true);

  const Optimum optimum = optimized("placement", job, R"({"copies": 2, "radius": 1})");
  const Result measured = run(optimum.job);
  for (const char* metric : {"byte_hit_ratio", "footprint_reduction", "coupling_factor"})
    EXPECT_NEAR(measured.metric(metric), optimum.findings[0][metric], 2 * kRatioNoise) << metric;
}

TEST(OptimalPlacement, TheDynamicOneComesCloseToTheStaticOne) {
  const Json job = with_caches(
      tree_job(2), R"({"capacity": 2})",
      R"({"content": {"objects": 8}, "requests": {"clients": "leaves", "warmup": 200, "count": 100}})");
  const Json rows = optimized("dynamic", job, R"({"radius": 0})").findings;
  EXPECT_NEAR(rows[1]["byte_hit_ratio"], rows[2]["byte_hit_ratio"], 1e-6);
  EXPECT_EQ(rows[1]["network_similarity"], 1);
}

}  // namespace
}  // namespace litebed::test
