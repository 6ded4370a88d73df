#include "srouter/routing/routes.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Routing, RoutersThatTalkToThoseAroundThemNeedFewTables) {
  const auto experiment = LoadedJob(line_job(1000, R"({"duration": "1s"})"))->prepare(0);
  srouter::SharedRoutes shared(experiment->scenario);
  constexpr std::size_t kBudget = 4 << 20;
  srouter::Routes routes(shared, 1000, kBudget);
  for (RouterId to = 3; to < 1000; ++to) ASSERT_EQ(routes.between(to - 3, to).hops, 3);
  EXPECT_LT(routes.memory(), kBudget / 8);
  EXPECT_EQ(routes.between(0, 999).hops, 999);
}

TEST(Routing, TheRouteCacheKeepsToItsBudget) {
  const auto experiment = LoadedJob(line_job(300, R"({"duration": "1s"})"))->prepare(0);
  srouter::SharedRoutes shared(experiment->scenario);
  srouter::Routes routes(shared, 300, 50'000);
  for (RouterId to = 0; to < 600; ++to) EXPECT_EQ(routes.to(to % 300).hops(0), to % 300);
  EXPECT_LE(routes.memory(), 50'000U);
}

}  // namespace
}  // namespace litebed::test
