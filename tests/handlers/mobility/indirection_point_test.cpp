#include "handlers/mobility/call_job.hpp"

namespace litebed::test {
namespace {

TEST(Mobility, AnIndirectionPointStretchesThePath) {
  const Result result =
      run(call_job(R"({"use": "indirection_point", "server": 6})", R"({"callee": 2, "moves": 0})"));
  EXPECT_DOUBLE_EQ(result.app("call", "stretch"), (6 + 4) / 2.0);
}

}  // namespace
}  // namespace litebed::test
