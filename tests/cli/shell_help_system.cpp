#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using ShellHelp = Sandbox;

TEST_F(ShellHelp, CompletesCommandsAndOptionsAndEachCommandHasAnExample) {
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
