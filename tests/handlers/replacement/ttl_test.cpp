#include <cmath>

#include "handlers/replacement/single_cache_jobs.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Ttl, DropsAnObjectOnTimeUnlessAUseRenewsIt) {
  EXPECT_EQ(replay(1, R"({"policy": "ttl", "ttl": "2500ms"})", "aaaaaa").metric("hits"), 4);
  EXPECT_EQ(replay(1, R"({"policy": "ttl", "ttl": "2500ms", "renew": true})", "aaaaaa").metric("hits"), 5);
  EXPECT_EQ(replay(1, R"({"policy": "ttl", "ttl": "1h", "capacity": 1})", "aba").metric("hits"), 0);
}

TEST(Ttl, HitRatiosAreThoseOfRenewalTheory) {
  EXPECT_NEAR(run_steady_cache(R"({"policy": "ttl", "ttl": "2s"})", "[1]").metric("hit_ratio"), 2.0 / 3,
              0.01);
  EXPECT_NEAR(run_steady_cache(R"({"policy": "ttl", "ttl": "2s", "renew": true})", "[1]").metric("hit_ratio"),
              1 - std::exp(-2), 0.01);
}

}  // namespace
}  // namespace litebed::test
