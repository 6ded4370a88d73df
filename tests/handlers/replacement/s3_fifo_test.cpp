#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(S3Fifo, HitsOnAPublicLogByBytesAreThoseOfItsAuthorsCode) {
  const auto trace = data_file("traces/nasa-1995-08.log");
  if (!trace) GTEST_SKIP() << "LITEBED_DATA has no nasa-1995-08.log";
  Json job = line_job(1, R"({"content": {"origins": [0]},
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": "300kB", "policy": "s3_fifo"}]}]})");
  job["requests"]["trace"] = *trace;
  EXPECT_EQ(run(job).metric("hits"), 1003);
}

TEST(S3Fifo, ALargeObjectDoesNotFlushTheSmallQueue) {
  const Result result = replay(1, R"({"policy": "s3_fifo", "capacity": "400B", "small": "50%"})", "abCDabC");
  EXPECT_EQ(result.metric("hits"), 2);
  EXPECT_EQ(counter(result, "s3_fifo.too_large"), 3);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("the policy's \"small\"")));
  EXPECT_EQ(replay(1, R"({"policy": "s3_fifo", "capacity": "400B"})", "abab").metric("hits"), 2);
}

}  // namespace
}  // namespace litebed::test
