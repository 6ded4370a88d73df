#include "support/moves.hpp"
#include "support/property.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(EndToEndElimination, SendsAShimForWhatThatClientHadLately) {
  const Json job =
      job_on_links("a-m b-m m-o", R"([{"use": "end_to_end_re", "memory": "1kB", "shim": "100B"}])");
  const Result again = run_with_trace(job, "0,a,x\n1,a,x\n");
  EXPECT_EQ(again.metric("hits"), 0);
  EXPECT_DOUBLE_EQ(again.metric("footprint_reduction"), 0.9);
  EXPECT_DOUBLE_EQ(again.figure("redundancy.external_reduction"), 0.9);
  EXPECT_EQ(run_with_trace(job, "0,a,x\n1,b,x\n").metric("footprint_reduction"), 0);
  EXPECT_EQ(run_with_trace(job, "0,a,x\n1,a,y\n2,a,x\n").metric("footprint_reduction"), 0);
}

TEST(NetworkWideElimination, RestoresTheObjectWhereTheManifestSays) {
  Json job = job_on_links("a-m m-o", R"([{"use": "network_wide_re", "shim": "100B"}])");
  job["routers"].push_back(Json::parse(R"({"select": "m", "chain": [{"use": "network_wide_re",
    "manifest": [{"origin": "o", "client": "a", "from": 0, "to": 1, "capacity": "1kB"}]}]})"));
  const Result result = run_with_trace(job, "0,a,x\n1,a,x\n");
  EXPECT_DOUBLE_EQ(result.metric("footprint_reduction"), 0.45);
  EXPECT_EQ(result.figure("redundancy.external_reduction"), 0);
}

TEST(EndToEndElimination, SurvivesLossAndMigratesUnchanged) {
  const Json job = line_job(
      3,
      R"({"links": {"delay": "1ms", "loss": "2%"}, "routers": [{"select": "all", "chain": [{"use": "end_to_end_re", "memory": "5kB"}]}],
    "content": {"objects": 20, "popularity": {"zipf": 1}, "origins": 0}, "requests": {"rate": 100, "count": 300, "timeout": "20ms", "retries": 9}})");
  const Result result = run(job);
  EXPECT_EQ(result.metric("completed"), 300);
  EXPECT_EQ(findings(run_with_moves(job, {0, 1, 0}, 2, 20)), findings(result));
}

TEST(Elimination, IsRefusedBesideACache) {
  const Json job =
      job_on_links("a-o", R"([{"use": "cache", "capacity": 1}, {"use": "end_to_end_re", "memory": "1kB"}])");
  EXPECT_THAT(thrown_by([&] { run_with_trace(job, "0,a,x\n"); }), HasSubstr("cannot share a chain"));
}

}  // namespace
}  // namespace litebed::test
