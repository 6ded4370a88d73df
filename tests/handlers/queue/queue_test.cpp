#include "handlers/queue/overloaded_link.hpp"

namespace litebed::test {
namespace {

TEST(QueuePolicies, DropTailLetsTheQueueStayFull) {
  EXPECT_NEAR(run_overloaded_link(R"({"packets": 200})").app("ping", "rtt_median_ms"), 200, 5);
}

}  // namespace
}  // namespace litebed::test
