#include "handlers/replacement/naive_policies.hpp"
#include "handlers/replacement/single_cache_jobs.hpp"
#include "support/property.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Replacement, AgreesWithNaiveModelsByObjectsAndByBytes) {
  struct Policy {
    const char* keys;
    bool (NaiveCache::*request)(char);
    bool knows_sizes = true;
  };
  const std::vector<Policy> policies{
      {R"({"policy": "lru"})", &NaiveCache::lru},
      {R"({"policy": "fifo"})", &NaiveCache::fifo},
      {R"({"policy": "climb"})", &NaiveCache::climb},
      {R"({"policy": "lfu"})", &NaiveCache::lfu},
      {R"({"policy": "lfu_da"})", &NaiveCache::lfu_da},
      {R"({"policy": "gdsf"})", &NaiveCache::gdsf},
      {R"({"policy": "perfect_lfu"})", &NaiveCache::perfect_lfu},
      {R"({"policy": "sieve"})", &NaiveCache::sieve},
      {R"({"policy": "slru"})", &NaiveCache::slru},
      {R"({"policy": "clock"})", &NaiveCache::clock},
      {R"({"policy": "two_q"})", &NaiveCache::two_q},
      {R"({"policy": "hyperbolic"})", &NaiveCache::hyperbolic},
      {R"({"policy": "lirs", "hir": "25%"})", &NaiveCache::lirs, false},
      {R"({"policy": "s3_fifo", "small": "25%"})", &NaiveCache::s3_fifo},
      {R"({"policy": "arc"})", &NaiveCache::arc, false},
      {R"({"policy": "w_tiny_lfu", "window": "25%"})", &NaiveCache::w_tiny_lfu, false}};
  for (const Policy& policy : policies) {
    SCOPED_TRACE(policy.keys);
    check_property(30, [&] {
      const bool by_size = policy.knows_sizes && pick(0, 1) == 1;
      const int capacity = pick(1, 10);
      const std::string requests = random_requests("aBcdEfghIjklmN", 300);
      Json cache = Json::parse(policy.keys);
      cache["capacity"] = by_size ? Json(std::to_string(100 * capacity) + "B") : Json(capacity);
      NaiveCache model(capacity, by_size);
      std::map<char, int> expected;
      for (const char object : requests) expected[object] += (model.*policy.request)(object) ? 1 : 0;
      std::map<char, int> found;
      for (const auto& row : replay(1, cache.dump(), requests).table("objects.csv"))
        found[row.at("object")[0]] = std::stoi(row.at("hits"));
      RC_ASSERT(found == expected);
    });
  }
}

TEST(Replacement, AdaptivePoliciesKeepAHotSetThroughAScanByBytesToo) {
  for (const char* policy : {"arc", "w_tiny_lfu", "slru", "lfu"}) {
    const Json cache{{"policy", policy}, {"capacity", "800B"}};
    EXPECT_EQ(replay(1, cache.dump(), "aBaBaBcdefGhijKlmaB").metric("hits"), 6) << policy;
  }
  // Its small queue has to fit the large objects.
  EXPECT_EQ(replay(1, R"({"policy": "s3_fifo", "capacity": "800B", "small": "40%"})", "aBaBaBcdefGhijKlmaB")
                .metric("hits"),
            6);
  EXPECT_EQ(replay(1, R"({"capacity": "800B"})", "aBaBaBcdefGhijKlmaB").metric("hits"), 4);
}

TEST(Replacement, MissRatiosOnAPublicTraceAreThoseOfLibCacheSim) {
  const auto trace = data_file("traces/cloudPhysicsIO.txt");
  if (!trace) GTEST_SKIP() << "LITEBED_DATA has no cloudPhysicsIO.txt";
  Json job = line_job(1, R"({"content": {"origins": [0]}})");
  job["requests"]["trace"] = *trace;
  for (const auto& [policy, miss_ratio, within] : {std::tuple("clock", 0.8032, 0.0001),
                                                   {"two_q", 0.7717, 0.002},
                                                   {"lirs", 0.7490, 0.002},
                                                   {"hyperbolic", 0.8015, 0.01}}) {
    job["routers"] = {
        {{"select", "all"}, {"chain", {{{"use", "cache"}, {"capacity", 5000}, {"policy", policy}}}}}};
    EXPECT_NEAR(run(job).metric("miss_ratio"), miss_ratio, within) << policy;
  }
}

}  // namespace
}  // namespace litebed::test
