#include "srouter/routing/routes.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Routing, RoutersThatTalkToThoseAroundThemNeedFewTables) {
  const auto experiment = LoadedJob(line_job(1000, R"({"duration": "1s"})"))->prepare(0);
  srouter::SharedRoutes shared(experiment->scenario);
  srouter::Routes routes(shared);
  for (RouterId to = 3; to < 1000; ++to) ASSERT_EQ(routes.between(to - 3, to).hops, 3);
  EXPECT_LT(routes.memory(), 300'000U);
  EXPECT_EQ(routes.between(0, 999).hops, 999);
}

TEST(Routing, TheRouteCacheKeepsToItsBudget) {
  const auto experiment = LoadedJob(line_job(300, R"({"duration": "1s"})"))->prepare(0);
  srouter::SharedRoutes shared(experiment->scenario);
  srouter::Routes routes(shared, 50'000);
  for (RouterId to = 0; to < 600; ++to) {
    for (const RouterId from : {0U, 100U, 200U, 299U})
      EXPECT_EQ(routes.between(from, to % 300).hops, std::max(from, to % 300) - std::min(from, to % 300));
    EXPECT_LE(routes.memory(), 100'000U);
  }
}

TEST(Routing, ADestinationThatManyAskForGetsATable) {
  const auto experiment = LoadedJob(line_job(300, R"({"duration": "1s"})"))->prepare(0);
  srouter::SharedRoutes shared(experiment->scenario);
  srouter::Routes routes(shared);
  EXPECT_EQ(routes.between(1, 0).hops, 1);
  EXPECT_FALSE(routes.has_table(0));
  for (RouterId from = 2; from < 300; ++from) EXPECT_EQ(routes.between(from, 0).hops, from);
  EXPECT_TRUE(routes.has_table(0));
}

TEST(Routing, AnEventDiscardsOnlyTheTablesThatItAlters) {
  const auto experiment = LoadedJob(line_job(3, R"({"duration": "1s", "events": [
      {"at": "1ms", "a": 0, "b": 1, "bandwidth": "1Mbps"}, {"at": "2ms", "from": 0, "to": 1, "state": "down"}]})"))
                              ->prepare(0);
  srouter::SharedRoutes shared(experiment->scenario);
  srouter::Routes routes(shared);
  routes.prepare(0);
  routes.prepare(2);
  routes.converge(2);
  EXPECT_TRUE(routes.has_table(0) && routes.has_table(2));
  routes.converge(3);
  EXPECT_TRUE(routes.has_table(0));
  EXPECT_LT(routes.between(0, 2).hops, 0);
}

}  // namespace
}  // namespace litebed::test
