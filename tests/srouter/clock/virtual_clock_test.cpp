#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(VirtualClock, PlacementChangesNothing) {
  check_property(150, [] {
    const Json job = random_job();
    RC_ASSERT(findings(run(job, {}, random_placement(job, pick(2, 4)))).dump() == findings(run(job)).dump());
  });
}

TEST(VirtualClock, SkipsIdleTime) {
  const Json job = line_job(
      2,
      R"({"links": {"delay": "1ns"}, "apps": [{"use": "ping", "at": 0, "to": 1, "count": 3, "interval": "100h"}]})");
  EXPECT_EQ(run(job, {}, {0, 1}).app("ping", "received"), 3);
}

}  // namespace
}  // namespace litebed::test
