#include <cmath>

#include "models/engine_agreement.hpp"

namespace litebed::test {
namespace {

TEST(RandomWalkModel, AgreesWithTheEngineInOneDomain) {
  for (const bool stateful : {false, true}) {
    Json job = patched(example_job("random-walk"),
                       R"({"sweep": {"ttl": ["4ms"]}, "content": {"service_rate": 1000}})");
    job["sweep"]["search"] = Json::array({stateful});
    job["requests"]["count"] = 100'000 / kSlowdown;
    expect_agreement(job, "random-walk", 1.5 * kRatioNoise);
    if (!stateful) {
      EXPECT_NEAR(predicted(job).metric("hit_ratio"),
                  1 - 0.9 * std::pow(0.1 * std::exp(-10.0 / 19) + 0.9, 19), 1e-9);
    }
  }
}

}  // namespace
}  // namespace litebed::test
