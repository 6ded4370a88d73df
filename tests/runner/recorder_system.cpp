#include "support/sandbox.hpp"

namespace litebed::test {
namespace {

using RequestLog = Sandbox;

TEST_F(RequestLog, HasTheSameRowsOnThreadsAndAgents) {
  const std::string folder = job(torus_job(R"({"requests": {"log": true}})"));
  const auto rows = [&](const char* flag, const char* number) {
    ask({"run", folder, flag, number, "-o", "out", "--force"});
    EXPECT_TRUE(io::read_file(path("out/runs/001/requests.csv")).starts_with("request,time_s,"));
    return shell({"sort", "-n", "out/runs/001/requests.csv"});
  };
  const std::string alone = rows("--threads", "1");
  EXPECT_EQ(std::count(alone.begin(), alone.end(), '\n'), 1 + 1100);
  EXPECT_TRUE(rows("--threads", "2") == alone);
  EXPECT_TRUE(rows("--agents", "3") == alone);
}

}  // namespace
}  // namespace litebed::test
