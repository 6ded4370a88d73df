#include "results/run/warning_jobs.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

using testing::IsEmpty;

TEST(Warnings, FlowsThatLockEachOtherOut) {
  for (const char* bottleneck :
       {R"({"links": {"overrides": [{"a": "r", "b": "o", "bandwidth": "1Mbps", "queue": {"packets": 5}}]}})",
        R"({"routers": [{"select": ["r"], "egress": "1Mbps", "equeue": {"packets": 5}}]})"}) {
    Json job = patched(patched(job_on_links("a-r b-r r-o", "[]"),
                               R"({"content": null, "requests": null, "duration": "10s"})"),
                       bottleneck);
    for (const char* at : {"a", "b"})
      job["apps"].push_back(
          {{"name", at}, {"use", "flow"}, {"at", at}, {"to", "o"}, {"rate", "1Mbps"}, {"size", "1kB"}});
    expect_warning(job, "stay in step", {});
    for (Json& flow : job["apps"]) flow["arrivals"] = "poisson";
    const Result fair = run(job);
    EXPECT_THAT(fair.warnings(), IsEmpty());
    for (const char* name : {"a", "b"}) EXPECT_NEAR(fair.app(name, "throughput_bps"), 5e5, 6e4);
  }
}

TEST(Warnings, ClientsInStepAtAFullQueue) {
  const Json job = line_with_requests(
      R"({"links": {"bandwidth": "8Mbps", "queue": {"packets": 1}}, "requests": {"clients": [0, 1], "arrivals": "constant", "retries": 50, "count": 100}})");
  EXPECT_THAT(run(job).warnings(), testing::Contains(HasSubstr("requests.arrivals")));
  EXPECT_THAT(run(patched(job, R"({"links": {"bandwidth": "1Gbps"}})")).warnings(), IsEmpty());
}

}  // namespace
}  // namespace litebed::test
