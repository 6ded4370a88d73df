#include <csignal>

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

TEST_F(ClusterTeardown, KeepsResultsThatEveryLedgerHasLost) {
  ask({"deploy", "--local", "2"});
  const std::string id = ask({"submit", job(torus_job()), "--wait"})["id"];
  ASSERT_TRUE(kill_processes());
  for (const char* host : {"local-1", "local-2"})
    io::write_file(path("home/agents") / host / "ledger.jsonl", "");
  ask({"deploy", "--local", "2"});
  for (const char* command : {"jobs", "nodes", "teardown"})
    EXPECT_THAT(litebed({command}).err, HasSubstr("has job " + id + " in its ledger")) << command;
  EXPECT_EQ(node("local-1")["unlisted_jobs"], Json::array({id}));
  EXPECT_THAT(litebed({"forget", "local-1"}).err, HasSubstr("which no ledger lists"));
  EXPECT_EQ(shell({"find", "home/agents", "-name", "*.out", "-printf", "x"}), "xx");
  ask({"teardown", "--discard"});
  EXPECT_FALSE(std::filesystem::exists(path("home/agents")));
}

using Forgetting = Sandbox;

TEST_F(Forgetting, MovesALiveHostsRunAwayAndLetsDeployAddItAgain) {
  ask({"deploy", "--local", "3"});
  const std::string id = submit(steady_flow(4, 1));
  const std::string host = hosts_of(id)[0];
  ask({"forget", host});
  EXPECT_EQ(ask({"nodes"}).size(), 2U);
  EXPECT_FALSE(std::filesystem::exists(path("home/agents") / host));
  EXPECT_EQ(finish(id)["migrations"], 1);
  EXPECT_THAT(litebed({"forget", "local-9"}).err, HasSubstr("there is no host"));
  ask({"deploy", "--local", "3"});
  EXPECT_EQ(node(host)["state"], "up");
}

TEST_F(Forgetting, GivesUpResultsThatOnlyADeadHostHasOnlyIfToldTo) {
  EXPECT_EQ(litebed({"deploy", "--local", "2", "--grace", "soon"}).status, 2);
  ask({"deploy", "--local", "2", "--grace", "2s"});
  const std::string id = submit(torus_job());
  ask({"wait", id});
  ::kill(node("local-1")["pid"], SIGKILL);
  std::filesystem::remove_all(path("home/agents/local-2/jobs") / id);
  ASSERT_TRUE(eventually([&] { return !listed(id)["note"].get<std::string>().empty(); }));
  const Call refused = litebed({"forget", "local-1"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr(id));
  ask({"forget", "local-1", "--discard"});
  EXPECT_THAT(litebed({"forget", "local-2"}).err, HasSubstr("the only host"));
  ask({"teardown", "--discard"});
  EXPECT_TRUE(processes().empty());
}

}  // namespace
}  // namespace litebed::test
