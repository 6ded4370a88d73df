#include <cmath>

#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Admission, ByProbabilityTakesThatShare) {
  const std::string held =
      column_of(replay(1000, R"({"capacity": 1, "admit": {"probability": "30%"}})", "a"), "objects_held");
  EXPECT_NEAR(static_cast<double>(std::count(held.begin(), held.end(), '1')), 300, 4 * std::sqrt(210));
}

}  // namespace
}  // namespace litebed::test
