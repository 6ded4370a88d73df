#include "handlers/mobility/call_job.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Mobility, MobiCcnRefusesAnUpdateThatAnotherKeySigned) {
  constexpr const char* kCall = R"({"moves": 0, "impostor": 2})";
  const Result guarded = run(call_job(kSchemes[0], kCall));
  EXPECT_EQ(counter(guarded, "mobiccn.forged"), 1);
  EXPECT_EQ(counter(guarded, "mobiccn.verified"), 2);
  EXPECT_EQ(guarded.app("call", "lost"), 0);
  EXPECT_GT(run(call_job(kSchemes[1], kCall)).app("call", "lost"), 0);
}

}  // namespace
}  // namespace litebed::test
