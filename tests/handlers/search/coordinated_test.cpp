#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Coordinated, StoresNothingThatTheNextHopHasAndSteersToIt) {
  Json job = job_on_links("a-l a-r l-o r-o", R"([{"use": "cache", "capacity": 1}, {"use": "coordinated"}])");
  job["routing"]["multipath"] = true;
  job["routers"].push_back({{"select", "o"}, {"chain", Json::array()}});
  const Result result = run_with_trace(job, "0,r,x\n1,a,x\n2,a,x\n3,a,x\n4,a,x\n5,a,x\n6,a,x\n", 6);
  EXPECT_EQ(column_of(result, "hits"), "0060");
  EXPECT_EQ(column_of(result, "objects_held"), "0010");
}

TEST(Coordinated, EvictsFirstWhatTheNextHopHas) {
  Json job = job_on_links(
      "a-o", R"([{"use": "cache", "capacity": 2, "initial": ["x", "y"]}, {"use": "coordinated"}])");
  job["routers"].push_back(Json::parse(R"({"select": "o", "chain": [
    {"use": "cache", "capacity": 1, "policy": "static", "initial": ["x"]}, {"use": "coordinated"}]})"));
  EXPECT_EQ(column_of(run_with_trace(job, "0,o,x\n1,a,z\n2,a,y\n3,a,x\n", 2), "hits"), "11");
}

TEST(Coordinated, DoesNotAnnounceObjectsThatLeaveBeforeTheMessageArrives) {
  const auto control_bytes = [](const char* delay, bool skip_stale) {
    Json job = line_job(
        2,
        R"({"content": {"objects": 1000, "popularity": "uniform", "origins": 1}, "requests": {"rate": 500, "count": 500}})");
    job["links"]["delay"] = delay;
    job["routers"] = Json::parse(
        R"([{"select": "all", "chain": [{"use": "cache", "capacity": 5}, {"use": "coordinated"}]}])");
    job["routers"][0]["chain"][1]["skip_stale"] = skip_stale;
    return run(job).metric("control_bytes");
  };
  EXPECT_EQ(control_bytes("1us", true), control_bytes("1us", false));
  EXPECT_LT(control_bytes("100ms", true), 0.6 * control_bytes("100ms", false));
}

}  // namespace
}  // namespace litebed::test
