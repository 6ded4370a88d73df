#include "handlers/search/search_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Partition, SendsEachClientToItsCache) {
  const Result result = through_one_cache(R"({"use": "partition"})", "0,a,x\n1,a,x\n");
  EXPECT_EQ(result.metric("hits"), 1);
  EXPECT_EQ(result.metric("mean_hops"), 3);
}

}  // namespace
}  // namespace litebed::test
