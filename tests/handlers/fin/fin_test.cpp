#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Fin, TwoRoutersSplitTheObjectsAndBothGain) {
  Json job = line_job(
      3, R"({"links": {"delay": "1ms"}, "content": {"popularity": {"list": [4, 3, 1]}, "origins": [2]},
                             "requests": {"clients": [0, 1], "rate": 20, "warmup": 800, "count": 2000}})");
  job["routers"] = Json::parse(
      R"([{"select": [0, 1], "chain": [{"use": "cache", "capacity": 1}, {"use": "fin", "radius": 1}]}])");
  const Result result = run(job);
  // One has 4 + 3 / 2 in place of 4, and the other 3 + 4 / 2.
  EXPECT_NEAR(result.run["figures"]["fin.gain"], (0.375 + 0.25) / 2, 1e-6);
  EXPECT_NEAR(result.metric("hit_ratio"), 7.0 / 8, 0.03);
  EXPECT_TRUE(result.run["warnings"].empty());
  EXPECT_THAT(run(patched(job, R"({"requests": {"warmup": 0}})")).run["warnings"].dump(),
              HasSubstr("while fin was bargaining"));
}

}  // namespace
}  // namespace litebed::test
