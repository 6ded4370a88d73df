#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Manifest, SavesAboutWhatItsProgramExpects) {
  const Optimum optimum = optimized("manifest", with_caches(tree_job(3), R"({"capacity": "20kB"})",
                                                            R"({"requests": {"clients": "leaves"}})"));
  const Result measured = run(optimum.job);
  EXPECT_EQ(measured.metric("hits"), 0);
  EXPECT_GT(measured.metric("footprint_reduction"), 0.3);
  EXPECT_NEAR(measured.metric("footprint_reduction"), optimum.findings[0]["footprint_reduction"], 0.05);
}

}  // namespace
}  // namespace litebed::test
