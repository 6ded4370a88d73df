#include "jobs/settings/quantities.hpp"
#include "jobs/spec/sweep.hpp"
#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(JobFile, AMistakeIsNamedWithItsPlace) {
  const std::vector<std::pair<const char*, const char*>> mistakes{
      {R"({"links": {"dealy": "1ms"}})", "the nearest is \"delay\""},
      {R"({"links": {"delay": 5}})", "links.delay"},
      {R"({"links": {"loss": "140%"}})", "links.loss"},
      {R"({"links": {"bandwidth": "5MB"}})", "links.bandwidth"},
      {R"({"links": {"jitter": "6ms"}})", "more than its delay"},
      {R"({"format": 2})", "format 2"},
      {R"({"topology": {"generate": "torrus"}})", "the nearest is \"torus\""},
      {R"({"topology": {"width": 100000, "height": 100000}})", "the most is"},
      {R"({"routers": [{"select": "all", "chain": [{"use": "cahce"}]}]})", "the nearest is \"cache\""},
      {R"({"routers": [{"select": "all", "chain": [{"use": "cache"}]}]})", "capacity"},
      {R"({"routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 1, "polcy": "lru"}]}]})",
       "routers[0].chain[0]"},
      {R"({"routers": [{"select": [99]}]})", "no router \"99\""},
      {R"({"routing": {"use": "sym"}})", "multipath"},
      {R"({"requests": {"count": 0}})", "requests.count"},
      {R"({"requests": null})", "nothing to do"},
      {R"({"events": [{"at": "1s", "a": 0, "b": 5, "state": "down"}]})", "no link between"},
      {R"({"seed": "$missing"})", "missing"},
      {R"({"sweep": {"unused": [1, 2]}})", "unused"},
      {R"({"seed": "$s", "sweep": {"s": [1, "two"]}})", "two"},
      {R"({"apps": [{"use": "exec", "at": 0, "command": ["true"]}]})", "real clock"},
  };
  for (const auto& [patch, words] : mistakes) {
    EXPECT_THAT(refusal(torus_job(patch)), testing::AllOf(HasSubstr("job.json"), HasSubstr(words))) << patch;
  }
}

TEST(JobFile, TakesCommentsButNoKeyTwice) {
  const std::string rest = R"("topology": {"generate": "line", "routers": 2}, "duration": "1s"})";
  EXPECT_THAT(refusal({}, {{"job.json", "// why\n{ /* how */ " + rest}}), HasSubstr("accepted"));
  EXPECT_THAT(refusal({}, {{"job.json", R"({"duration": "2s", )" + rest}}), HasSubstr("duration"));
}

TEST(Quantities, HaveUnits) {
  EXPECT_EQ(jobs::parse_time("1.5ms"), std::chrono::microseconds(1500));
  EXPECT_EQ(jobs::parse_size("1kB"), Bytes{1000});
  EXPECT_EQ(jobs::parse_size("1KiB"), Bytes{1024});
  EXPECT_EQ(jobs::parse_bitrate("1.5Mbps"), Bitrate{1.5e6});
  EXPECT_EQ(jobs::parse_bitrate("1MB/s"), Bitrate{8e6});
  for (const char* wrong : {"5", "-1ms", "ms", "1e99s", "nans", "1,5ms"})
    EXPECT_FALSE(jobs::parse_time(wrong)) << wrong;
}

TEST(Sweep, GoesThroughCombinationsThenRepeats) {
  const Json job = torus_job(
      R"({"seed": 7, "repeat": 2, "links": {"delay": "$d"}, "requests": {"rate": "$r"}, "sweep": {"d": ["1ms", "2ms"], "r": [10, 20, 30]}})");
  LoadedJob whole(job);
  ASSERT_EQ(whole->sweep().runs(), 12U);
  EXPECT_EQ(whole->sweep().variables(9).dump(), R"({"d":"2ms","r":20})");
  EXPECT_EQ(whole->sweep().seed(9), 8U);
  LoadedJob narrowed(job, {}, {.variables = {"d=9ms"}});
  EXPECT_EQ(narrowed->sweep().runs(), 6U);
  EXPECT_EQ(narrowed->prepare(5)->scenario.links[0].delay, std::chrono::milliseconds(9));
}

std::vector<RouterId> selected_in_tree(std::string_view selector) {
  Json job = line_job(
      1, R"({"topology": {"generate": "tree", "routers": null, "branching": 2, "levels": 3}, "duration": "1s",
    "content": {"objects": 9, "popularity": {"zipf": 1}}})");
  job["content"]["origins"] = Json::parse(selector);
  return LoadedJob(job)->prepare(0)->scenario.objects.origins();
}

TEST(Selectors, PickTheirRouters) {
  EXPECT_THAT(selected_in_tree(R"("leaves")"), ElementsAre(3, 4, 5, 6));
  EXPECT_THAT(selected_in_tree(R"(["4", 2])"), ElementsAre(4, 2));
  EXPECT_THAT(selected_in_tree(R"({"top_degree": 2})"), ElementsAre(1, 2));
  EXPECT_THAT(selected_in_tree(R"({"top_betweenness": 3})"), testing::UnorderedElementsAre(0, 1, 2));
  EXPECT_EQ(selected_in_tree(R"({"random": "60%"})").size(), 4U);
}

TEST(Periods, ThatNoRunCouldGetThroughAreRefusedByName) {
  for (const auto& [handler, key] :
       {std::pair("neighbor_search", "period"), {"nearby_search", "period"}, {"coordinated", "refresh"}}) {
    Json job = torus_job();
    job["routers"][0]["chain"][1] = {{"use", handler}, {key, "1ns"}};
    EXPECT_THAT(refusal(job), HasSubstr(std::string("chain[1].") + key));
    job["routers"][0]["chain"][1][key] = "1us";
    job["requests"]["rate"] = 1;
    LoadedJob accepted(job);
    accepted->check();
    EXPECT_THAT(accepted->notices(), ElementsAre(HasSubstr("is the unit right?")));
  }
  EXPECT_THAT(
      refusal(line_job(
          2, R"({"duration": "1s", "apps": [{"use": "ping", "at": 0, "to": 1, "interval": "1ns"}]})")),
      HasSubstr("apps[0].interval"));
}

Json search_sweep() {
  return torus_job(
      R"({"routers": [{"select": "all", "chain": "$strategy"}], "sweep": {"radius": [1, 2], "strategy": {
    "ALL": [{"use": "cache", "capacity": 2}],
    "search": [{"use": "cache", "capacity": 2}, {"use": "neighbor_search", "radius": "$radius"}]}}})");
}

TEST(SetOption, LeavesOutAVariableThatOnlyOtherValuesUse) {
  for (const jobs::Overrides& overrides : {jobs::Overrides{.variables = {"strategy=ALL"}},
                                           jobs::Overrides{.variables = {"radius=3", "strategy=ALL"}}}) {
    LoadedJob job(search_sweep(), {}, overrides);
    EXPECT_EQ(job->sweep().runs(), 1U);
    EXPECT_THAT(job->notices(), ElementsAre(HasSubstr("$radius")));
    const io::TemporaryFolder copy;
    job->check();
    job->save_to(copy.path());
    EXPECT_EQ(jobs::Job(copy.path(), {}, [](const std::string& /*none*/) {}).sweep().variables(0).dump(),
              R"({"strategy":"ALL"})");
  }
  EXPECT_THAT(thrown_by([] {
                LoadedJob(search_sweep(), {}, {.variables = {"strategy=ALL", "raduis=2"}});
              }),
              HasSubstr("never uses \"$raduis\""));
}

TEST(SetOption, GivenTwiceTheLastWinsWithAWarning) {
  LoadedJob job(search_sweep(), {}, {.variables = {"strategy=ALL", "strategy=search"}});
  EXPECT_EQ(job->sweep().variables(0)["strategy"], "search");
  EXPECT_NE(job->prepare(0), nullptr);
  EXPECT_THAT(job->warnings(), ElementsAre(HasSubstr(R"("search" replaces "ALL")")));
}

}  // namespace
}  // namespace litebed::test
