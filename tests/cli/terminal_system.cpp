#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using Terminal = Sandbox;
using testing::Not;

TEST_F(Terminal, HasABarAndColorOnlyWhereTheyBelong) {
  job(patched(steady_flow(1, 1),
              R"({"name": "a\u001b[2Jb", "events": [{"at": "1h", "router": 0, "state": "down"}]})"));
  const auto on_terminal = [&](const char* no_color) {
    return shell({no_color, "TERM=xterm", std::string("PROGRAM=") + LITEBED_PROGRAM, "script", "-qec",
                  R"("$PROGRAM" check job1; "$PROGRAM" run job1)", "/dev/null"});
  };
  const auto colored = testing::ContainsRegex("\x1b\\[[0-9;]+m");
  EXPECT_THAT(on_terminal("NO_COLOR="), testing::AllOf(testing::ContainsRegex("\\[#+\\.*\\] [0-9]+%.* left"),
                                                       colored, Not(HasSubstr("\x1b[2J"))));
  EXPECT_THAT(on_terminal("NO_COLOR=1"), Not(colored));
  const Call piped = litebed({"run", "job1"});
  EXPECT_THAT(piped.err + piped.out,
              testing::AllOf(HasSubstr("warning"), Not(HasSubstr("\x1b")), Not(HasSubstr("\r"))));
}

TEST_F(Terminal, SaysOnceWhatManyRunsHaveInCommon) {
  const Call call = litebed(
      {"run", job(torus_job(R"({"repeat": 15, "links": {"loss": "5%"}, "requests": {"retries": 0}})"))});
  EXPECT_THAT(call.err,
              testing::ContainsRegex("warning: 15 runs \\(001, 002, 003 and 12 more\\).* requests failed"));
  EXPECT_LE(std::ranges::count(call.err, '\n'), 4) << call.err;

  const Call failing = litebed(
      {"run", job(plugin_job(R"({"repeat": 15})"), {{"plugins/a.cpp", plugin_with("std::abort();")}})});
  EXPECT_THAT(failing.err, testing::AllOf(HasSubstr("SIGABRT"), HasSubstr("15 of 15 runs failed")));
  EXPECT_EQ(failing.err.find("SIGABRT"), failing.err.rfind("SIGABRT"));
}

TEST_F(Terminal, ShowsTheProgressOfAgents) {
  job(steady_flow(1.5, 2));
  ask({"deploy", "--local", "2"});
  for (const char* command :
       {R"("$PROGRAM" run job1 --agents 2)", R"-("$PROGRAM" wait $("$PROGRAM" submit job1))-"}) {
    EXPECT_THAT(shell({"TERM=xterm", std::string("PROGRAM=") + LITEBED_PROGRAM, "script", "-qec", command,
                       "/dev/null"}),
                testing::ContainsRegex("\\[#+\\.*\\] [0-9]+%, 0 of 1 runs.* left"));
  }
}

TEST_F(Terminal, NamesTheNearestCommandOrOption) {
  for (const auto& [words, nearest] :
       {std::pair{Words{"reprot", "out"}, "report"}, {Words{"run", "job", "--resmue"}, "--resume"}}) {
    const Call call = litebed(words);
    EXPECT_EQ(call.status, 2);
    EXPECT_THAT(call.err, HasSubstr(std::string("the nearest is \"") + nearest + "\""));
  }
}

}  // namespace
}  // namespace litebed::test
