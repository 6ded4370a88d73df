
#include "handlers/walks.hpp"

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

TEST(Aggregation, LetsRequestsShareAResponseAndCountsThemApart) {
  const Json job = sketch("a-h b-h h-o", R"([{"use": "cache", "capacity": 1, "aggregate": true}])");
  const Result result = follow(job, "0,a,x\n0.001,b,x\n0.0015,a,x\n1,b,x\n", 4);
  EXPECT_EQ(result.metric("origin_requests"), 1);
  EXPECT_EQ(result.metric("aggregated"), 2);
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(result.metric("packet_hops"), 6);
}

TEST(Aggregation, SurvivesLoss) {
  Json job = torus_job(R"({"links": {"loss": "5%"}, "requests": {"retries": 20}})");
  job["routers"][0]["chain"] = Json::parse(R"([{"use": "cache", "capacity": 1, "aggregate": true}])");
  const Result result = run(job);
  EXPECT_EQ(result.metric("failed"), 0);
  EXPECT_GT(result.metric("aggregated"), 0);
}

TEST(Budget, IsSharedOutWholeByEachRule) {
  const auto rooms = [](std::string_view budget) {
    Json job = line_job(
        5,
        R"({"content": {"objects": 100, "popularity": "uniform", "origins": [0]}, "requests": {"rate": 1, "count": 1}})");
    job["routers"] = {{{"select", "all"},
                       {"chain",
                        {{{"use", "cache"},
                          {"policy", "static"},
                          {"placement", "most_popular"},
                          {"capacity", Json::parse(budget)}}}}}};
    return column_of(run(job), "objects_held");
  };
  EXPECT_EQ(rooms(R"({"total": "12%"})"), "33222");
  EXPECT_EQ(rooms(R"({"total": 16, "by": "degree"})"), "24442");
  EXPECT_EQ(rooms(R"({"total": "20kB", "by": "betweenness"})"), "06860");
  EXPECT_EQ(rooms(R"({"total": 9, "by": "top", "routers": 3})"), "03330");
  EXPECT_EQ(rooms(R"({"total": 9, "by": "median", "routers": 1})"), "00900");
  EXPECT_EQ(rooms(R"({"total": 8, "by": "bow", "layers": 2, "root": 4})"), "00044");
  std::string drawn = rooms(R"({"total": 8, "by": "random", "routers": "40%"})");
  std::sort(drawn.begin(), drawn.end());
  EXPECT_EQ(drawn, "00044");
}

TEST(Chain, IsRefusedInAnOrderThatCannotWork) {
  Json job = torus_job();
  Json& chain = job["routers"][0]["chain"];
  std::swap(chain[0], chain[1]);
  EXPECT_THAT(refusal(job), HasSubstr("breadcrumbs has to come after the cache"));
  chain = Json::parse(R"([{"use": "fin"}])");
  EXPECT_THAT(refusal(job), HasSubstr("fin needs a cache"));
  chain = Json::parse(R"([{"use": "cache", "capacity": 1, "policy": "belady"}])");
  EXPECT_THAT(refusal(job), HasSubstr("those of other clients can reach"));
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
