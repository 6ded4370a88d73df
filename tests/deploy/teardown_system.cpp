#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using ClusterTeardown = Sandbox;

TEST_F(ClusterTeardown, SavesWhatWasNeverFetched) {
  ask({"deploy", "--local", "2"});
  const std::string id = ask({"submit", job(torus_job()), "--wait"})["id"];
  hosts_of(submit(steady_flow(600, 2)));
  EXPECT_THAT(litebed({"teardown"}).err, HasSubstr("never fetched"));
  EXPECT_EQ(
      Json::parse(io::read_file(path("home/saved") / id / "summary.json"))["runs"][0]["metrics"]["requests"],
      1000);
  EXPECT_TRUE(eventually([&] { return processes().empty(); }));
}

}  // namespace
}  // namespace litebed::test
