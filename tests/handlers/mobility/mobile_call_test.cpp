#include "handlers/mobility/call_job.hpp"

namespace litebed::test {
namespace {

TEST(Mobility, APieceIsAskedForAgainAtItsTimeOutAndNotAtTheNextPiece) {
  const auto delay_with = [](const char* timeout) {
    const Json call = {{"moving", "callee"}, {"interval", "500ms"}, {"timeout", timeout}};
    return run(call_job(kSchemes[2], call.dump())).app("call", "handoff_delay_ms");
  };
  EXPECT_LT(delay_with("150ms") + 100, delay_with("400ms"));
}

}  // namespace
}  // namespace litebed::test
