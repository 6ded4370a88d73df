#include "models/engine_agreement.hpp"

namespace litebed::test {
namespace {

TEST(SingleCache, ModelsAgreeWithTheEngine) {
  for (const char* cache :
       {R"({"capacity": 20})", R"({"capacity": 20, "policy": "fifo"})",
        R"({"capacity": 20, "policy": "random"})", R"({"capacity": 20, "admit": {"probability": 0.3}})",
        R"({"policy": {"use": "ttl", "ttl": "20s"}})"})
    expect_agreement(with_caches(line_job(1), cache), "a-net", kRatioNoise + 0.003);
  expect_agreement(with_caches(line_job(1), R"({"capacity": 20})"), "dan-towsley", kRatioNoise + 0.003);
  expect_agreement(with_caches(line_job(1), R"({"capacity": "30kB"})",
                               R"({"content": {"size": {"uniform": ["500B", "1500B"]}}})"),
                   "a-net", kRatioNoise + 0.01);
}

}  // namespace
}  // namespace litebed::test
