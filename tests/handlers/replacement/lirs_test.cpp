#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Lirs, KeepsMostOfALoopThatIsLongerThanTheCache) {
  const std::string loops = "abcdefabcdefabcdefabcdef";
  EXPECT_EQ(replay(1, R"({"policy": "lirs", "capacity": 5})", loops).metric("hits"), 3 * 4);
  EXPECT_EQ(replay(1, R"({"policy": "lirs", "capacity": "500B", "hir": "20%"})", loops).metric("hits"),
            3 * 4);
  EXPECT_EQ(replay(1, R"({"policy": "lru", "capacity": 5})", loops).metric("hits"), 0);
}

}  // namespace
}  // namespace litebed::test
