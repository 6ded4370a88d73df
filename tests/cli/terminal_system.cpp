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

}  // namespace
}  // namespace litebed::test
