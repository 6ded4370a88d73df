#include "jobs/topology/test_maps.hpp"
#include "support/saved_forms.hpp"

namespace litebed::test {
namespace {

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

TEST(TopologyFiles, ALabelNamesItsRouterIfItIsUnique) {
  const auto select = [](const char* label, const std::string& map) {
    Json job = map_job();
    job["routers"] = {{{"select", label}}};
    return refusal(job, {{"map", map}});
  };
  EXPECT_THAT(select("Pole", kUntidyMap), HasSubstr("accepted"));
  EXPECT_THAT(select("K\xc3\xb6ln & Bonn", fixture("topologies/gml")), HasSubstr("accepted"));
  EXPECT_THAT(select("None", kUntidyMap), HasSubstr("2 routers have the label"));
  EXPECT_THAT(select("Island", kUntidyMap), HasSubstr("cannot reach"));
}

}  // namespace
}  // namespace litebed::test
