#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(SizeLimit, KeepsLargeObjectsAndTheirSegmentsOut) {
  const auto hits = [](const char* most) {
    return replay(1, std::string(R"({"capacity": 9, "admit": "size_limit", "most": )") + most + "}", "aBaB")
        .metric("hits");
  };
  EXPECT_EQ(hits("99"), 0);
  EXPECT_EQ(hits("299"), 1);
  EXPECT_EQ(hits("300"), 2);
  const Json job = patched(
      job_on_links("a-o", R"([{"use": "cache", "capacity": 99, "admit": "size_limit", "most": "500B"}])"),
      R"({"content": {"segment": "100B"}})");
  const Result result = run_with_trace(job, "0,a,x\n1,a,x\n");
  EXPECT_EQ(result.metric("hits"), 0);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("stays empty")));
}

}  // namespace
}  // namespace litebed::test
