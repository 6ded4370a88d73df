#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

TEST(Popularity, AGroupOfClientsCanHaveItsOwnAndItsOwnRate) {
  const DrawnRequests drawn = draw_requests(
      R"({"requests": {"groups": [{"select": [3], "rate": 300, "popularity": {"list": [0, 0, 0, 1]}}]}})");
  EXPECT_NEAR(drawn.share(from_client(3), kAnyRequest), 0.5, 0.015);
  EXPECT_EQ(drawn.share(for_object(3), from_client(3)), 1);
  EXPECT_DOUBLE_EQ(drawn.experiment->scenario.objects.popularity(3), 0.5 + 0.5 / 4);
}

TEST(Arrivals, GravitySharesTheSameTotalRateOut) {
  for (const char* weights :
       {R"("degree")", "[1, 2, 2, 1]", R"({"0": 5, "1": 10, "2": 10, "3": 5})", R"({"file": "w"})"}) {
    const DrawnRequests drawn = draw_requests(std::string(R"({"requests": {"gravity": )") + weights + "}}",
                                              {{"w", "Router;Population\n3;0,5\n2;1\n1;1\n0;0,5\n"}});
    EXPECT_NEAR(drawn.share(from_client(1), kAnyRequest), 1 / 3.0, 0.015) << weights;
    EXPECT_NEAR(to_seconds(drawn.requests.back().time), 50, 1.5) << weights;
  }
  EXPECT_THAT(refusal(workload_job(R"({"requests": {"gravity": {"0": 1}}})")),
              HasSubstr("no weight for the router \"1\""));
}

TEST(NamedGroups, HaveTheirOwnMetricsAndAStartThatChangesNoOtherRequest) {
  const Json job = line_job(
      3, R"({"duration": "20s", "routers": [{"select": [0, 2], "chain": [{"use": "cache", "capacity": 10}]}],
    "content": {"objects": 100, "popularity": {"zipf": 1.2}, "origins": [1]},
    "requests": {"clients": [0, 2], "rate": 100, "groups": [{"name": "users", "select": [0]}, {"name": "scan", "select": [2], "popularity": "uniform"}]}})");
  Json late = job;
  late["requests"]["groups"][1]["start"] = "15s";
  const Result result = run(late);
  const Json& groups = result.run["groups"];
  EXPECT_EQ(groups["users"], run(job).run["groups"]["users"]);
  EXPECT_NEAR(groups["scan"]["requests"].get<double>(), 500, 70);
  EXPECT_NEAR(groups["scan"]["hit_ratio"].get<double>(), 0.1, 0.04);
  for (const char* sum : {"requests", "hits", "downloads"})
    EXPECT_EQ(groups["users"][sum].get<double>() + groups["scan"][sum].get<double>(), result.metric(sum))
        << sum;
  EXPECT_FALSE(groups["scan"].contains("link_bytes"));

  late["requests"]["count"] = 100;
  EXPECT_THAT(run(late).warnings(), ElementsAre(HasSubstr("\"scan\" made no measured request")));
  late["requests"]["groups"][0]["select"] = {0, 2};
  EXPECT_THAT(refusal(late), HasSubstr("only one that has a name"));
}

TEST(NamedGroups, DivideATracesClientsButCannotChangeThem) {
  Json job = line_job(
      3,
      R"({"content": {"origins": [2]}, "requests": {"trace": "t.csv", "groups": [{"name": "far", "select": [0]}]}})");
  const Files trace{{"t.csv", "client,object\n0,a\n1,a\n1,b\n"}};
  EXPECT_EQ(run(job, trace).run["groups"]["far"]["mean_hops"], 2);
  job["requests"]["groups"][0]["start"] = "1s";
  EXPECT_THAT(refusal(job, trace), HasSubstr("the trace decides"));
}

}  // namespace
}  // namespace litebed::test
