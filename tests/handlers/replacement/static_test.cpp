#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Static, DrawsEachObjectWithItsPlacementsProbability) {
  const auto share_with_first = [](std::string_view keys) {
    Json job = line_job(
        2000,
        R"({"content": {"popularity": {"list": [16, 4, 1]}, "origins": [0]}, "requests": {"rate": 1, "count": 6000},
                                  "topology": {"generate": "star"}})");
    job["routers"] = {{{"select", "all"},
                       {"chain",
                        {patched({{"use", "cache"}, {"policy", "static"}, {"capacity", 1}}, keys),
                         {{"use", "occupancy"}, {"objects", {1}}}}}}};
    return run(job).run["figures"]["occupancy.1"].get<double>();
  };
  EXPECT_NEAR(share_with_first(R"({"placement": "urp"})"), 1.0 / 3, 0.04);
  EXPECT_NEAR(share_with_first(R"({"placement": "ppp"})"), 16.0 / 21, 0.04);
  EXPECT_NEAR(share_with_first(R"({"placement": "tpp"})"), 4.0 / 7, 0.04);
  EXPECT_NEAR(share_with_first(R"({"placement": "tpp_c", "cut": 2})"), 4.0 / 6, 0.04);
  EXPECT_EQ(replay(1, R"({"policy": "static", "capacity": 1, "initial": ["a"]})", "bbaba").metric("hits"), 2);
}

}  // namespace
}  // namespace litebed::test
