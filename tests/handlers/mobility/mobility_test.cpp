#include "handlers/mobility/call_job.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(Mobility, EverySchemeFollowsOneEndThatMoves) {
  for (const char* scheme : kSchemes) {
    const Result result = run(call_job(scheme, R"({"moving": "callee"})"));
    EXPECT_EQ(result.app("call", "recovered"), 2) << scheme;
    EXPECT_EQ(result.app("call", "received"), result.app("call", "sent")) << scheme;
    // Five links there and back, after 100 ms off the air.
    EXPECT_DOUBLE_EQ(result.app("call", "latency_ms"), 50) << scheme;
    EXPECT_GE(result.app("call", "handoff_delay_ms"), 100 + 25) << scheme;
    EXPECT_LT(result.app("call", "handoff_delay_ms"), 300) << scheme;
  }
}

TEST(Mobility, OnlyTheSenderDrivenSchemeFailsWhenBothEndsMove) {
  for (const char* scheme : kSchemes) {
    Json job = call_job(scheme, R"({"caller": 3, "callee": 12})");
    job["topology"] = {{"generate", "grid"}, {"width", 4}, {"height", 4}};
    // With this seed, neither end moves onto the route to the other's old place.
    job["seed"] = 5;
    const Result result = run(job);
    const bool fails = scheme == kSchemes.back();
    EXPECT_EQ(result.app("call", "recovered"), fails ? 0 : 2) << scheme;
    EXPECT_EQ(result.app("call", "lost") > 0, fails) << scheme;
  }
}

TEST(Mobility, SurvivesLossAndMigratesUnchanged) {
  for (const char* scheme : kSchemes) {
    Json job = call_job(scheme, R"({"moving": "caller", "moves": 2, "stay": "500ms", "interval": "50ms"})");
    job["links"]["loss"] = "0.5%";
    const Result result = run(job);
    EXPECT_GT(result.app("call", "received"), 0.9 * result.app("call", "sent")) << scheme;
    EXPECT_EQ(findings(run_with_moves(job, {0, 1, 0, 1, 1, 0, 1}, 2, 20)), findings(result)) << scheme;
  }
}

}  // namespace
}  // namespace litebed::test
