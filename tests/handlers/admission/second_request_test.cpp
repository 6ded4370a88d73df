#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(SecondRequest, StoresAnObjectFromItsSecondRequestWithinTheHistory) {
  EXPECT_EQ(replay(1, R"({"capacity": 1, "admit": "second_request"})", "abcadaea").metric("hits"), 2);
  EXPECT_EQ(
      replay(1, R"({"capacity": 1, "admit": "second_request", "history": 2})", "abcadaea").metric("hits"), 1);
}

TEST(SecondRequest, TakesNoRetryForOne) {
  const Json job = patched(
      job_on_links("a-o", R"([{"use": "cache", "capacity": 1, "admit": "second_request"}])"),
      R"({"events": [{"at": "500us", "a": "a", "b": "o", "state": "down"}, {"at": "5ms", "a": "a", "b": "o", "state": "up"}]})");
  const Result result = run_with_trace(job, "0,a,x\n5,a,x\n", 2);
  EXPECT_EQ(result.metric("retries"), 1);
  EXPECT_EQ(result.metric("hits"), 0);
}

}  // namespace
}  // namespace litebed::test
