#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Ergodicity, WarnsUnlessOneOfTheConditionsHolds) {
  const auto warns = [](const char* cache, const char* patch) {
    return models::ergodicity_warning(*LoadedJob(with_caches(line_job(3), cache, patch))->prepare(0))
        .has_value();
  };
  constexpr const char* kBothWays = R"({"content": {"origins": [0, 2]}})";
  EXPECT_FALSE(warns(R"({"capacity": 5})", kBothWays));
  EXPECT_FALSE(warns(R"({"capacity": 5, "policy": "fifo"})", "{}"));
  EXPECT_FALSE(warns(R"({"capacity": 5, "policy": "fifo", "admit": {"probability": 0.5}})", kBothWays));
  EXPECT_TRUE(warns(R"({"capacity": 5, "policy": "fifo"})", kBothWays));
  EXPECT_TRUE(warns(R"({"capacity": 5, "admit": {"probability": 0}})", "{}"));
  EXPECT_TRUE(warns(R"({"capacity": 5, "policy": "fifo"})", R"({"content": {"objects": 6}})"));
}

}  // namespace
}  // namespace litebed::test
