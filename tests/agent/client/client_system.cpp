#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using ClusterClient = Sandbox;

TEST_F(ClusterClient, FindsTheOneAgentAmong800HostsUnderAHardLimitOnFiles) {
  ask({"deploy", "--local", "1"});
  Json cluster = Json::parse(io::read_file(path("home/cluster.json")));
  const Json living = cluster["sites"][0];
  cluster["sites"] = Json::array();
  for (int host = 0; host < 800; ++host) {
    // The agent has this port at 127.0.0.1 alone.
    Json dead = living;
    dead["contact"]["name"] = "dead" + std::to_string(host);
    dead["contact"]["address"] =
        "127.77." + std::to_string(host / 200) + "." + std::to_string(1 + host % 200);
    cluster["sites"].push_back(host == 250 ? living : dead);
  }
  io::write_file(path("home/cluster.json"), cluster.dump());
  const Call call = start({"prlimit", "--nofile=1024", LITEBED_PROGRAM, "nodes", "--json"}).finish();
  ASSERT_EQ(call.status, 0) << call.err;
  EXPECT_EQ(call.json()[0]["name"], "local-1");
  EXPECT_THAT(call.err, HasSubstr("waiting for dead"));
}

}  // namespace
}  // namespace litebed::test
