#include "models/engine_agreement.hpp"

namespace litebed::test {
namespace {

TEST(ANet, OverestimatesHitsOnATreeAndWithMultipathAndMixedPolicies) {
  const Json tree = with_caches(tree_job(3), R"({"capacity": 10})",
                                R"({"links": {"delay": "1ms"}, "requests": {"clients": "leaves"}})");
  // An object that a leaf misses was not requested there recently, so its parent is less likely to have it.
  const double excess = predicted(tree).metric("hit_ratio") - run(tree).metric("hit_ratio");
  EXPECT_GT(excess, 0.03);
  EXPECT_LT(excess, 0.12);

  Json torus = with_caches(torus_job(R"({"links": null})"), R"({"capacity": 5})",
                           R"({"content": {"origins": [0, 10]}})");
  torus["routers"].push_back(Json::parse(
      R"({"select": [1, 5, 7, 12], "chain": [{"use": "cache", "capacity": 8, "policy": "random"}]})"));
  expect_agreement(torus, "a-net", kRatioNoise + 0.05);
}

}  // namespace
}  // namespace litebed::test
