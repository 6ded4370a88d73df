#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Admission, MoveCopyDownTakesTheCopyAlong) {
  const char* cache = R"({"capacity": 1, "admit": "move_copy_down"})";
  EXPECT_EQ(column_of(replay(4, cache, "aaa"), "objects_held"), "0100");
  EXPECT_EQ(column_of(replay(4, cache, "aaaaaa"), "objects_held"), "1000");
}

}  // namespace
}  // namespace litebed::test
