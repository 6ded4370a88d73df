#include <list>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using ChangingACluster = Sandbox;

TEST_F(ChangingACluster, DeploysThatStartTogetherMakeOneCluster) {
  std::list<Running> deploys;
  for (int count = 0; count < 4; ++count) deploys.push_back(start_litebed({"deploy", "--local", "2"}));
  for (Running& deploy : deploys) {
    const Call call = deploy.finish();
    EXPECT_EQ(call.status, 0) << call.err;
  }
  EXPECT_EQ(ask({"nodes"}).size(), 2U);
  ask({"teardown"});
  EXPECT_TRUE(eventually([&] { return processes().empty(); }));
  EXPECT_TRUE(std::filesystem::is_empty(path("home")));
}

}  // namespace
}  // namespace litebed::test
