#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Admission, DecidesWhichCachesOfThePathKeepACopy) {
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1})", "a"), "objects_held"), "11111");
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": "leave_copy_down"})", "aaa"), "objects_held"),
            "00111");
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": "edge"})", "a", "[1, 2, 3]"), "objects_held"),
            "01000");
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": {"probability": 0}})", "aa"), "objects_held"),
            "00000");
}

/// The share of 3000 objects, each asked for once, that each cache of a line of four keeps.
std::vector<double> shares_kept(std::string_view keys) {
  Json job = line_job(4, R"({"content": {"origins": [3]}, "requests": {"trace": "t.csv", "clients": [0]}})");
  job["routers"] = {{{"select", "all"}, {"chain", {patched({{"use", "cache"}, {"capacity", 3000}}, keys)}}}};
  std::string trace = "object\n";
  for (int object = 0; object < 3000; ++object) trace += std::to_string(object) + "\n";
  std::vector<double> shares;
  for (const auto& row : run(job, {{"t.csv", trace}}).table("routers.csv"))
    shares.push_back(std::stod(row.at("objects_held")) / 3000);
  return shares;
}

TEST(Admission, RandomPoliciesGiveEachCacheItsProbability) {
  const auto about = [](const std::vector<double>& shares) {
    return testing::Pointwise(testing::DoubleNear(0.03), shares);
  };
  for (const char* keys : {R"({"admit": "cachedbit"})", R"({"admit": "one_on_path"})"}) {
    const std::vector<double> shares = shares_kept(keys);
    EXPECT_THAT(shares, about({0.25, 0.25, 0.25, 0.25}));
    EXPECT_NEAR(shares[0] + shares[1] + shares[2] + shares[3], 1, 1e-9);
  }
  EXPECT_THAT(shares_kept(R"({"admit": "cachedbit", "copy_at_edge": true})"), about({1, 0.25, 0.25, 0.25}));
  // The x-th of four has (5 - x) / 2 * x / 4.
  EXPECT_THAT(shares_kept(R"({"admit": "prob_cache", "time_window": 2})"), about({0.5, 0.75, 0.75, 0.5}));
}

}  // namespace
}  // namespace litebed::test
