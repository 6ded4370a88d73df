#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Admission, LimitedPlacementKeepsOnlyTheOwnClientsObjects) {
  EXPECT_EQ(column_of(replay(3, R"({"capacity": 1, "admit": "requester"})", "a"), "objects_held"), "100");
  EXPECT_EQ(column_of(replay(3, R"({"capacity": 1, "admit": "requester"})", "a", "[1, 2]"), "objects_held"),
            "000");
}

}  // namespace
}  // namespace litebed::test
