#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Optimize, RefusesWhatItWouldIgnore) {
  const Json job = with_caches(line_job(2), R"({"capacity": 1})");
  EXPECT_THAT(thrown_by([&] { optimized("bow", job, R"({"radius": 1})"); }), HasSubstr("--radius"));
  EXPECT_THAT(thrown_by([&] { optimized("placment", job); }), HasSubstr("placement"));
  EXPECT_THAT(thrown_by([&] { optimized("counters", job); }), HasSubstr("reinforced counters"));
  EXPECT_THAT(thrown_by([&] {
                optimized("nash", patched(job, R"({"requests": {"rate": "$n"}, "sweep": {"n": [1, 2]}})"));
              }),
              HasSubstr("--set"));
}

}  // namespace
}  // namespace litebed::test
