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

TEST(SavedJob, HasItsOwnCopyOfOutsideFilesWhosePathsAreComposed) {
  const io::TemporaryFolder copy;
  const io::TemporaryFolder second_copy;
  {
    const io::TemporaryFolder outside;
    io::write_file(outside.path() / "2.txt", "a b\n");
    io::write_file(outside.path() / "3.txt", "a b\nb c\n");
    LoadedJob job({{"topology", {{"file", outside.path() / "{{n}}.txt"}, {"format", "edge_list"}}},
                   {"duration", "1s"},
                   {"sweep", {{"n", {2, 3}}}}});
    job->check();
    job->save_to(copy.path());
  }
  for (const Path& folder : {copy.path(), second_copy.path()}) {
    jobs::Job saved(folder, {}, [](const std::string& /*notice*/) {});
    saved.check();
    EXPECT_EQ(saved.prepare(1)->scenario.graph->routers(), 3U);
    if (folder == copy.path()) saved.save_to(second_copy.path());
  }
}

TEST(SavedJob, ReadsTheFileThatSetNamesAndNotItsCopy) {
  const io::TemporaryFolder outside;
  const jobs::Overrides overrides{.variables = {"map=" + (outside.path() / "map.txt").string()}};
  io::write_file(outside.path() / "map.txt", "a b\n");
  LoadedJob job({{"topology", {{"file", "$map"}, {"format", "edge_list"}}}, {"duration", "1s"}}, {},
                overrides);
  job->check();
  job->save_to(outside.path() / "saved");
  io::write_file(outside.path() / "map.txt", "a b\nb c\n");
  const auto routers = [&](const jobs::Overrides& given) {
    return jobs::Job(outside.path() / "saved", given, [](const std::string& /*notice*/) {})
        .prepare(0)
        ->scenario.graph->routers();
  };
  EXPECT_EQ(routers({}), 2U);
  EXPECT_EQ(routers(overrides), 3U);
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
