#include "jobs/workload/test_workloads.hpp"

namespace litebed::test {
namespace {

TEST(Hectic, BeatsLruAndCachedbitOnChunks) {
  const auto byte_hits = [](const char* cache) {
    Json job = video_job(
        R"({"topology": {"routers": 4}, "content": {"objects": 50, "popularity": {"zipf": 0.8}}, "requests": {"clients": [3], "warmup": 3000, "count": 4000}})");
    job["routers"] = {
        {{"select", "all"}, {"chain", {patched({{"use", "cache"}, {"capacity", "2kB"}}, cache)}}}};
    return run(job).metric("byte_hit_ratio");
  };
  const double cachedbit = byte_hits(R"({"admit": "cachedbit"})");
  EXPECT_GT(cachedbit, byte_hits("{}"));
  EXPECT_GT(byte_hits(R"({"admit": "cachedbit", "policy": "hectic"})"), cachedbit);
}

}  // namespace
}  // namespace litebed::test
