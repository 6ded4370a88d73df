#include "jobs/workload/test_workloads.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(Chunks, AreAskedForByTheViewersWhoGetThatFar) {
  const Rows objects = run(video_job()).table("objects.csv");
  ASSERT_EQ(objects.size(), 3U);
  for (std::size_t chunk = 0; chunk < 3; ++chunk) {
    EXPECT_EQ(objects[chunk].at("object"), "1/" + std::to_string(chunk + 1));
    EXPECT_EQ(objects[chunk].at("size_bytes"), "300");
    EXPECT_NEAR(std::stod(objects[chunk].at("requests")), 4000 >> chunk, 120);
  }
}

TEST(Chunks, AreDueAtTheRateOfPlaybackOnAnyNumberOfThreads) {
  const Json job = video_job(
      R"({"content": {"chunks": {"viewing": null}}, "requests": {"rate": 0.0001, "count": 30, "log": true}})");
  const Result result = run(job);
  const Rows requests = result.table("requests.csv");
  EXPECT_NEAR(std::stod(requests[2].at("time_s")) - std::stod(requests[0].at("time_s")), 2, 1e-6);
  EXPECT_EQ(findings(run(job, {}, {0, 1, 2})), findings(result));
  EXPECT_THAT(refusal(video_job(R"({"content": {"chunks": {"distance": 0.1}}})")), HasSubstr("either"));
}

}  // namespace
}  // namespace litebed::test
