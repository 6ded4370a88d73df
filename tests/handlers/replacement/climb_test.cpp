#include "handlers/replacement/single_cache_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Climb, HasTheStationaryLawOfTheTranspositionRule) {
  // The order (i, j) has the weight p_i^2 p_j.
  const std::vector<double> shares{0.6, 0.3, 0.1};
  double hits = 0;
  double all = 0;
  for (const double top : shares) {
    for (const double next : shares) {
      const double weight = top == next ? 0 : top * top * next;
      all += weight;
      hits += weight * (top + next);
    }
  }
  EXPECT_NEAR(run_steady_cache(R"({"policy": "climb", "capacity": 2})", "[6, 3, 1]").metric("hit_ratio"),
              hits / all, 0.01);
}

}  // namespace
}  // namespace litebed::test
