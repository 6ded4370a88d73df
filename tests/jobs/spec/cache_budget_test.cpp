#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Budget, IsSharedOutWholeByEachRule) {
  const auto rooms = [](std::string_view budget) {
    Json job = line_job(
        5,
        R"({"content": {"objects": 100, "popularity": "uniform", "origins": [0]}, "requests": {"rate": 1, "count": 1}})");
    job["routers"] = {{{"select", "all"},
                       {"chain",
                        {{{"use", "cache"},
                          {"policy", "static"},
                          {"placement", "most_popular"},
                          {"capacity", Json::parse(budget)}}}}}};
    return column_of(run(job), "objects_held");
  };
  EXPECT_EQ(rooms(R"({"total": "12%"})"), "33222");
  EXPECT_EQ(rooms(R"({"total": 16, "by": "degree"})"), "24442");
  EXPECT_EQ(rooms(R"({"total": "20kB", "by": "betweenness"})"), "06860");
  EXPECT_EQ(rooms(R"({"total": 9, "by": "top", "routers": 3})"), "03330");
  EXPECT_EQ(rooms(R"({"total": 9, "by": "median", "routers": 1})"), "00900");
  EXPECT_EQ(rooms(R"({"total": 8, "by": "bow", "layers": 2, "root": 4})"), "00044");
  std::string drawn = rooms(R"({"total": 8, "by": "random", "routers": "40%"})");
  std::sort(drawn.begin(), drawn.end());
  EXPECT_EQ(drawn, "00044");
}

}  // namespace
}  // namespace litebed::test
