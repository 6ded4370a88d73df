#include <cmath>

#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Cache, LruKeepsWhatWasUsedAndFifoDoesNot) {
  EXPECT_EQ(replay(1, R"({"capacity": 2})", "abacab").metric("hits"), 2);
  EXPECT_EQ(replay(1, R"({"capacity": 2, "policy": "fifo"})", "abacab").metric("hits"), 1);
}

TEST(Cache, CountsBytesAndLetsWhatIsTooLargePass) {
  EXPECT_EQ(replay(1, R"({"capacity": "250B"})", "abXabX").metric("hits"), 2);
  EXPECT_EQ(replay(1, R"({"capacity": "400B"})", "abXbXa").metric("byte_hit_ratio"), 0.4);
}

TEST(Cache, StartsWithItsInitialObjectsNewestFirst) {
  EXPECT_EQ(replay(1, R"({"capacity": 2, "initial": ["a", "b"]})", "cab").metric("hits"), 1);
}

/// Che's approximation, and its counterpart for FIFO and random replacement.
double characteristic_time_hit_ratio(bool lru, int objects, double capacity) {
  std::vector<double> shares;
  double sum = 0;
  for (int rank = 1; rank <= objects; ++rank) sum += shares.emplace_back(std::pow(rank, -0.8));
  double time = 0;
  double hits = 0;
  for (double held = 0; held < capacity;) {
    time += 0.05;
    held = hits = 0;
    for (const double share : shares) {
      const double present = lru ? 1 - std::exp(-share / sum * time) : 1 - 1 / (1 + share / sum * time);
      held += present;
      hits += present * share / sum;
    }
  }
  return hits;
}

TEST(Cache, HitRatiosAgreeWithTheCharacteristicTimeModel) {
  for (const std::string policy : {"lru", "fifo", "random"}) {
    Json job = line_job(
        1,
        R"({"content": {"objects": 500, "popularity": {"zipf": 0.8}, "origins": [0]}, "requests": {"rate": 1, "warmup": 1000, "count": 60000}})");
    job["routers"] = {
        {{"select", "all"}, {"chain", {{{"use", "cache"}, {"capacity", 50}, {"policy", policy}}}}}};
    EXPECT_NEAR(run(job).metric("hit_ratio"), characteristic_time_hit_ratio(policy == "lru", 500, 50), 0.008)
        << policy;
  }
}

}  // namespace
}  // namespace litebed::test
