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

TEST_F(Terminal, CompletesCommandsAndOptionsAndEachCommandHasAnExample) {
  io::write_file(path("completion"), litebed({"completion", "bash"}).out);
  const auto completed = [&](const Words& typed) {
    Words command{
        "bash", "-c",
        R"(. ./completion; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _litebed; echo "${COMPREPLY[@]}")", "-",
        "litebed"};
    command.insert(command.end(), typed.begin(), typed.end());
    return shell(command);
  };
  EXPECT_EQ(completed({"pre"}), "predict\n");
  EXPECT_EQ(completed({"run", "--ag"}), "--agents\n");
  EXPECT_EQ(completed({"run", "--clock", "v"}), "virtual\n");

  std::istringstream commands(completed({""}));
  const std::string manual = litebed({"man"}).out;
  int count = 0;
  for (std::string command; commands >> command;) {
    if (command.starts_with('-')) continue;
    ++count;
    EXPECT_THAT(litebed({command, "--help"}).out, testing::ContainsRegex("Example.*litebed " + command));
    EXPECT_THAT(manual, HasSubstr("litebed " + command));
  }
  EXPECT_GT(count, 20);
  EXPECT_THAT(litebed({"--version"}).out, testing::ContainsRegex("[0-9]+\\.[0-9]+\\.[0-9]+"));
}

}  // namespace
}  // namespace litebed::test
