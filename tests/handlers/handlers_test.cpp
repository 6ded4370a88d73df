// What holds for every built-in part.

#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(BuiltInHandlers, EveryStrategyAnswersAllRequestsDespiteLossUnderBothClocks) {
  for (const Json& search : searches()) {
    for (const char* clock : {"virtual", "real"}) {
      Json job = torus_job(
          R"({"links": {"loss": "2%", "delay": "1ms"}, "requests": {"rate": 500, "count": 400, "retries": 30, "timeout": "60ms"}})");
      job["clock"] = clock;
      job["routers"][0]["chain"][1] = search;
      const Result result = run(job);
      EXPECT_EQ(result.metric("completed"), 400) << search;
      EXPECT_GT(result.metric("hits"), 0) << search;
      EXPECT_EQ(result.drops("hop_limit"), 0) << search;
    }
  }
}

}  // namespace
}  // namespace litebed::test
