#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Admission, ByBetweennessPicksTheMostCentralCache) {
  EXPECT_EQ(column_of(replay(5, R"({"capacity": 1, "admit": "betweenness"})", "a"), "objects_held"), "00100");
  EXPECT_EQ(
      column_of(replay(5, R"({"capacity": 1, "admit": "betweenness", "ego": true})", "a"), "objects_held"),
      "01000");
}

}  // namespace
}  // namespace litebed::test
