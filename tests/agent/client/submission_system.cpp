#include <csignal>

#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Submission = Sandbox;

TEST_F(Submission, SaysBeforehandWhenSpreadingARunCostsMoreThanItGains) {
  ask({"deploy", "--local", "3"});
  const auto notices_for = [&](const char* patch) { return litebed({"submit", job(torus_job(patch))}).err; };
  EXPECT_THAT(notices_for(R"({"requests": {"rate": 1, "count": 20000}, "placement": {"hosts": 3}})"),
              testing::ContainsRegex("over 3 hosts costs more.* [0-9.]+ s or more.*placement.hosts"));
  EXPECT_THAT(notices_for(R"({"requests": {"rate": 1, "count": 20000}})"),
              testing::Not(HasSubstr("costs more")));
}

TEST_F(Submission, OfManySmallRunsGivesTheResultsAndLogsOfRun) {
  const std::string folder = job(torus_job(R"({"repeat": 100, "requests": {"warmup": 0, "count": 50}})"));
  ask({"run", folder, "-o", "lone"});
  ask({"deploy", "--local", "3"});
  const std::string id = ask({"submit", folder})["id"];
  finish(id);
  EXPECT_EQ(io::read_file(path(id) / "points.csv"), io::read_file(path("lone/points.csv")));
  EXPECT_EQ(io::read_file(path(id) / "runs/100/links.csv"), io::read_file(path("lone/runs/100/links.csv")));
  EXPECT_THAT(logs_in(id), HasSubstr("with seed 100\n"));
  EXPECT_THAT(litebed({"logs", id}).out, HasSubstr("with seed 100\n"));
}

TEST_F(Submission, TheNextCommandRemovesTheTemporaryFoldersOfAKilledOneAndOfNoOther) {
  Running living = start_litebed({"run", job(steady_flow(60, 1)), "-o", "living", "--agents", "1"});
  Running killed = start_litebed({"run", job(steady_flow(60, 1)), "-o", "killed", "--agents", "1"});
  const auto archives = [&] {
    return start({"find", ".", "-name", "job.tar.zst", "-path", "*/local-1/*", "-printf", "x"}).finish().out;
  };
  ASSERT_TRUE(eventually([&] { return archives() == "xx"; }));
  killed.send(SIGKILL);
  killed.finish();
  EXPECT_TRUE(eventually([&] { return litebed({"schema"}).status == 0 && archives().size() < 2; }));
  EXPECT_EQ(archives(), "x");
}

}  // namespace
}  // namespace litebed::test
