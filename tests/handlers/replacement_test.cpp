#include <bit>
#include <cmath>

#include <litebed/random.hpp>

#include "handlers/naive_policies.hpp"
#include "handlers/walks.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

/// The first letters come most often. All of them come at the end.
std::string random_requests(std::string_view letters, int count) {
  Random random(static_cast<std::uint64_t>(pick(0, 1'000'000)), 0, "test");
  std::string requests;
  for (; count > 0; --count) requests += letters[random.below(random.below(letters.size()) + 1)];
  return requests + std::string(letters);
}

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

TEST(Replacement, BeladyHasAsManyHitsAsAnySequenceOfChoices) {
  check_property(30, [] {
    const int capacity = pick(1, 4);
    const std::string requests = random_requests("abcdef", 40);
    // The most hits with which each set of objects can be reached.
    std::map<unsigned, int> best{{0, 0}};
    for (const char object : requests) {
      const unsigned bit = 1U << (object - 'a');
      std::map<unsigned, int> next;
      for (const auto& [held, hits] : best) {
        for (unsigned kept = 0; kept < 64; ++kept) {
          if ((kept & ~(held | bit)) == 0 && std::popcount(kept) <= capacity)
            next[kept] = std::max(next[kept], hits + ((held & bit) != 0 ? 1 : 0));
        }
      }
      best = next;
    }
    RC_ASSERT(replay(2, Json{{"policy", "belady"}, {"capacity", capacity}}.dump(), requests, "[0]")
                  .metric("hits") == best[0]);
  });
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

TEST(Lirs, KeepsMostOfALoopThatIsLongerThanTheCache) {
  const std::string loops = "abcdefabcdefabcdefabcdef";
  EXPECT_EQ(replay(1, R"({"policy": "lirs", "capacity": 5})", loops).metric("hits"), 3 * 4);
  EXPECT_EQ(replay(1, R"({"policy": "lirs", "capacity": "500B", "hir": "20%"})", loops).metric("hits"),
            3 * 4);
  EXPECT_EQ(replay(1, R"({"policy": "lru", "capacity": 5})", loops).metric("hits"), 0);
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

TEST(S3Fifo, HitsOnAPublicLogByBytesAreThoseOfItsAuthorsCode) {
  const auto trace = data_file("traces/nasa-1995-08.log");
  if (!trace) GTEST_SKIP() << "LITEBED_DATA has no nasa-1995-08.log";
  Json job = line_job(1, R"({"content": {"origins": [0]},
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "300kB", "policy": "s3_fifo"}]}]})");
  job["requests"]["trace"] = *trace;
  EXPECT_EQ(run(job).metric("hits"), 1003);
}

TEST(S3Fifo, ALargeObjectDoesNotFlushTheSmallQueue) {
  const Result result = replay(1, R"({"policy": "s3_fifo", "capacity": "400B", "small": "50%"})", "abCDabC");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(counter(result, "s3_fifo.too_large"), 3);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("the policy's \"small\"")));
  EXPECT_EQ(replay(1, R"({"policy": "s3_fifo", "capacity": "400B"})", "abab").metric("hits"), 2);
}

TEST(Ttl, DropsAnObjectOnTimeUnlessAUseRenewsIt) {
  EXPECT_EQ(replay(1, R"({"policy": "ttl", "ttl": "2500ms"})", "aaaaaa").metric("hits"), 4);
  EXPECT_EQ(replay(1, R"({"policy": "ttl", "ttl": "2500ms", "renew": true})", "aaaaaa").metric("hits"), 5);
  EXPECT_EQ(replay(1, R"({"policy": "ttl", "ttl": "1h", "capacity": 1})", "aba").metric("hits"), 0);
}

/// One cache, with one request a second.
Result steady(std::string_view cache, std::string_view weights, int count = 40'000) {
  Json job = line_job(1, R"({"requests": {"rate": 1, "warmup": 100}, "content": {"origins": [0]}})");
  job["requests"]["count"] = count;
  job["content"]["popularity"]["list"] = Json::parse(weights);
  job["routers"] = {
      {{"select", "all"},
       {"chain", {patched({{"use", "cache"}}, cache), {{"use", "occupancy"}, {"objects", {1}}}}}}};
  return run(job);
}

TEST(Ttl, HitRatiosAreThoseOfRenewalTheory) {
  EXPECT_NEAR(steady(R"({"policy": "ttl", "ttl": "2s"})", "[1]").metric("hit_ratio"), 2.0 / 3, 0.01);
  EXPECT_NEAR(steady(R"({"policy": "ttl", "ttl": "2s", "renew": true})", "[1]").metric("hit_ratio"),
              1 - std::exp(-2), 0.01);
}

TEST(ReinforcedCounter, HoldsAnObjectAsLongAsItsQueueExceedsTheThreshold) {
  const Result result = steady(
      R"({"policy": "reinforced_counter", "threshold": 1, "decay_rate": {"default": 5, "objects": {"1": 1}}})",
      "[1, 1]");
  EXPECT_NEAR(result.run["figures"]["occupancy.1"], 0.25, 0.025);
  EXPECT_NEAR(result.metric("hit_ratio"), (0.25 + 0.01) / 2, 0.015);
}

TEST(ReinforcedCounter, AtItsCapALowerCounterGivesWay) {
  const Result result =
      replay(1, R"({"policy": "reinforced_counter", "decay_rate": 0, "capacity": 1})", "aabbbba");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(counter(result, "reinforced_counter.overflows"), 4);
}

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
  EXPECT_NEAR(steady(R"({"policy": "climb", "capacity": 2})", "[6, 3, 1]").metric("hit_ratio"), hits / all,
              0.01);
}

TEST(Static, DrawsEachObjectWithItsPlacementsChance) {
  const auto share_with_first = [](std::string_view keys) {
    Json job = line_job(
        2000,
        R"({"content": {"popularity": {"list": [16, 4, 1]}, "origins": [0]}, "requests": {"rate": 1, "count": 6000},
                                  "topology": {"generate": "star"}})");
    job["routers"] = {{{"select", "all"},
                       {"chain",
                        {patched({{"use", "cache"}, {"policy", "static"}, {"capacity", 1}}, keys),
                         {{"use", "occupancy"}, {"objects", {1}}}}}}};
    return run(job).run["figures"]["occupancy.1"].get<double>();
  };
  EXPECT_NEAR(share_with_first(R"({"placement": "urp"})"), 1.0 / 3, 0.04);
  EXPECT_NEAR(share_with_first(R"({"placement": "ppp"})"), 16.0 / 21, 0.04);
  EXPECT_NEAR(share_with_first(R"({"placement": "tpp"})"), 4.0 / 7, 0.04);
  EXPECT_NEAR(share_with_first(R"({"placement": "tpp_c", "cut": 2})"), 4.0 / 6, 0.04);
  EXPECT_EQ(replay(1, R"({"policy": "static", "capacity": 1, "initial": ["a"]})", "bbaba").metric("hits"), 2);
}

}  // namespace
}  // namespace litebed::test
