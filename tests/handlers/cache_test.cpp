#include <litebed/cache.hpp>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

/// Router 0 asks for the objects in turn; the origin is on the line's last router.
Result replay(int routers, std::string_view cache, std::string_view objects,
              std::string_view select = R"("all")") {
  Json job = line_job(routers, R"({"requests": {"trace": "t.csv", "clients": [0]}})");
  job["content"] = {{"origins", {routers - 1}}};
  job["routers"] = {{{"select", Json::parse(select)}, {"chain", {patched({{"use", "cache"}}, cache)}}}};
  std::string trace = "object,size\n";
  for (const char object : objects)
    trace += std::string(1, object) + (std::isupper(object) != 0 ? ",300\n" : ",100\n");
  return run(job, {{"t.csv", trace}});
}

std::string column_of(const Result& result, const char* column) {
  std::string cells;
  for (const auto& row : result.table("routers.csv")) cells += row.at(column);
  return cells;
}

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

TEST(Admission, DecidesWhichCachesOfThePathKeepACopy) {
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1})", "a"), "objects_held"), "11111");
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": "leave_copy_down"})", "aaa"), "objects_held"),
            "00111");
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": "edge"})", "a", "[1, 2, 3]"), "objects_held"),
            "01000");
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": {"probability": 0}})", "aa"), "objects_held"),
            "00000");
}

TEST(Admission, ByProbabilityTakesThatShare) {
  const std::string held =
      column_of(replay(1000, R"({"capacity": 1, "admit": {"probability": "30%"}})", "a"), "objects_held");
  EXPECT_NEAR(static_cast<double>(std::count(held.begin(), held.end(), '1')), 300, 4 * std::sqrt(210));
}

TEST(Metrics, FollowFromAWalkAlongTheLine) {
  const Result result = replay(5, R"({"capacity": 1, "admit": "leave_copy_down"})", "aaaX");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(result.metric("origin_requests"), 2);
  EXPECT_EQ(result.metric("mean_hops"), (4 + 4 + 3 + 4) / 4.0);
  EXPECT_NEAR(result.metric("footprint_reduction"), 100.0 / 2400, 1e-12);
  EXPECT_EQ(column_of(result, "lookups"), "44443");
  EXPECT_EQ(column_of(result, "hits"), "00011");
}

TEST(Metrics, AreNullWhereTheyAreUndefined) {
  const Result result = run(torus_job(
      R"({"links": {"loss": "100%"}, "content": {"origins": [5]}, "requests": {"clients": [0], "count": 10}})"));
  EXPECT_EQ(result.metric("failed"), 10);
  EXPECT_EQ(result.metric("retries"), 30);
  EXPECT_TRUE(result.run["metrics"]["hit_ratio"].is_null());
  EXPECT_THAT(result.run["warnings"].dump(), HasSubstr("10 of 10 requests failed"));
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
