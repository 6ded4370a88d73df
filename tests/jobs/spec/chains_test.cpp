#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Chain, IsRefusedInAnOrderThatCannotWork) {
  Json job = torus_job();
  Json& chain = job["routers"][0]["chain"];
  std::swap(chain[0], chain[1]);
  EXPECT_THAT(refusal(job), HasSubstr("breadcrumbs has to come after the cache"));
  chain = Json::parse(R"([{"use": "fin"}])");
  EXPECT_THAT(refusal(job), HasSubstr("fin needs a cache"));
  chain = Json::parse(R"([{"use": "cache", "capacity": 1, "policy": "belady"}])");
  EXPECT_THAT(refusal(job), HasSubstr("those of other clients can reach"));
}

}  // namespace
}  // namespace litebed::test
