#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Predict, WarnsWhereTheJobStrainsAnAssumption) {
  const Json job = with_caches(line_job(3), R"({"capacity": 10})");
  EXPECT_TRUE(predicted(job).run["warnings"].empty());
  for (const auto& [patch, warning] : std::map<std::string, std::string>{
           {R"({"links": {"delay": "500ms"}})", "downloads as instant"},
           {R"({"links": {"delay": "5ms", "jitter": "4ms"}, "requests": {"rate": 100}})", "no reordering"},
           {R"({"links": {"bandwidth": "100kbps", "queue": {"packets": 1}}})", "drop packets"},
           {R"({"content": {"service_rate": 2}})", "an origin is loaded"},
           {R"({"requests": {"warmup": 0, "count": 100}})", "requests.warmup"}}) {
    EXPECT_THAT(predicted(patched(job, patch)).run["warnings"].dump(), HasSubstr(warning));
  }
}

}  // namespace
}  // namespace litebed::test
