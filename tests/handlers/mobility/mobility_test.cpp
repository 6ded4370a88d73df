#include "handlers/walks.hpp"
#include "support/moves.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

constexpr std::array kSchemes{R"({"use": "mobiccn"})", R"({"use": "interest_forwarding"})",
                              R"({"use": "rendezvous_point", "server": 3})",
                              R"({"use": "indirection_point", "server": 3})", R"({"use": "sender_driven"})"};

/// Between routers 0 and 6 of a line, from each of which there is one way to move by one link.
Json call_job(const char* scheme, std::string_view call) {
  Json job = line_job(7, R"({"links": {"delay": "5ms"}})");
  job["routers"] = {{{"select", "all"}, {"chain", {Json::parse(scheme)}}}};
  job["apps"] = {patched(
      Json::parse(
          R"({"name": "call", "use": "mobile_call", "at": "all", "caller": 0, "callee": 6, "radius": 1, "stay": "1s"})"),
      call)};
  return job;
}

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

TEST(Mobility, APieceIsAskedForAgainAtItsTimeOutAndNotAtTheNextPiece) {
  const auto delay_with = [](const char* timeout) {
    const Json call = {{"moving", "callee"}, {"interval", "500ms"}, {"timeout", timeout}};
    return run(call_job(kSchemes[2], call.dump())).app("call", "handoff_delay_ms");
  };
  EXPECT_LT(delay_with("150ms") + 100, delay_with("400ms"));
}

TEST(Mobility, AnIndirectionPointStretchesThePath) {
  const Result result =
      run(call_job(R"({"use": "indirection_point", "server": 6})", R"({"callee": 2, "moves": 0})"));
  EXPECT_DOUBLE_EQ(result.app("call", "stretch"), (6 + 4) / 2.0);
}

TEST(Mobility, MobiCcnRefusesAnUpdateThatAnotherKeySigned) {
  constexpr const char* kCall = R"({"moves": 0, "impostor": 2})";
  const Result guarded = run(call_job(kSchemes[0], kCall));
  EXPECT_EQ(counter(guarded, "mobiccn.forged"), 1);
  EXPECT_EQ(counter(guarded, "mobiccn.verified"), 2);
  EXPECT_EQ(guarded.app("call", "lost"), 0);
  EXPECT_GT(run(call_job(kSchemes[1], kCall)).app("call", "lost"), 0);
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
