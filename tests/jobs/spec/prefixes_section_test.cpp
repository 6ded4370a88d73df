#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Prefixes, GiveEachObjectTheOriginOfItsLongestOneInWholeComponents) {
  const Json job = line_job(5, R"({"requests": {"trace": "t.csv", "clients": [0]},
    "content": {"origins": [4], "prefixes": {"/v/": 1, "/v/live": 2, "/": 3, "/none": 1}}})");
  const Files trace{{"t.csv", "object\n/v\n/v/a\n/v/live/b\n/v/lively\n/vs/c\nv/a\n"}};
  const Result result = run(job, trace);
  std::string origins;
  for (const auto& row : result.table("objects.csv")) origins += row.at("origin");
  EXPECT_EQ(origins, "112134");
  EXPECT_EQ(result.metric("mean_hops"), 2);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("/none")));
  EXPECT_THAT(refusal(patched(job, R"({"content": {"prefixes": {"/v": 2}}})"), trace), HasSubstr("twice"));
  EXPECT_THAT(refusal(patched(job, R"({"content": {"prefixes": {"/x": [1, 2]}}})"), trace),
              HasSubstr("one router"));
  EXPECT_EQ(run(patched(job, R"({"content": {"origins": [3, 4], "replicas": 2, "prefixes": {"/": [3, 1]}}})"),
                trace)
                .metric("mean_hops"),
            1.5);
}

}  // namespace
}  // namespace litebed::test
