#include "io/command/command.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(ShellQuoting, LetsAnyWordThroughAsItIs) {
  for (const char* word : {"", "a b", "it's", "$(echo x) `echo y` $HOME", "\\'\"!*\n;"}) {
    EXPECT_EQ(io::run_command({"sh", "-c", "printf '<%s>' " + io::shell_quoted(word)}).require(),
              std::string("<") + word + ">");
  }
}

}  // namespace
}  // namespace litebed::test
