#include "support/moves.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(Migration, ChangesNothingUnderTheVirtualClock) {
  check_property(150, [] {
    const Json job = random_job();
    const int partitions = pick(1, 3);
    const Result moved = run_with_moves(job, random_placement(job, partitions),
                                        static_cast<srouter::PartitionId>(partitions), pick(5, 15));
    RC_ASSERT(moved.run["migrations"].get<int>() > 0);
    RC_ASSERT(findings(moved).dump() == findings(run(job)).dump());
  });
}

TEST(Migration, OfPartOfAPartitionChangesNothingUnderTheVirtualClock) {
  check_property(100, [] {
    const Json job = random_job();
    const int partitions = pick(1, 2);
    std::vector<RouterId> staying(4);
    for (RouterId& router : staying) router = static_cast<RouterId>(pick(0, 4));
    const Result moved = run_with_moves(job, random_placement(job, partitions),
                                        static_cast<srouter::PartitionId>(partitions), pick(2, 25), staying);
    RC_PRE(moved.run["partitions"].get<int>() > partitions);
    RC_ASSERT(findings(moved).dump() == findings(run(job)).dump());
  });
}

TEST(Migration, LosesAndDoublesNothingUnderTheRealClock) {
  const Json job = line_job(
      3,
      R"({"clock": "real", "links": {"delay": "30ms"}, "apps": [{"use": "flow", "at": 0, "to": 2, "rate": "2Mbps", "count": 4000}]})");
  const Result moved = run_with_moves(job, {0, 1, 0}, 2, 3, {0});
  EXPECT_EQ(moved.run["partitions"], 3);
  EXPECT_GT(moved.run["migrations"], 0);
  EXPECT_EQ(moved.app("flow", "received"), 4000);
}

TEST(Partitions, OneWithoutAClientRunsAWorkloadThatOnlyTheDurationEnds) {
  const Json job =
      line_job(3, R"({"duration": "9s", "links": {"delay": "1ms"}, "requests": {"clients": [0], "rate": 100},
                                   "content": {"objects": 9, "popularity": "uniform", "origins": [2]}})");
  const Result apart = run(job, {}, {0, 0, 1});
  EXPECT_GT(apart.metric("completed"), 800);
  EXPECT_EQ(apart.run["metrics"], run(job).run["metrics"]);
}

}  // namespace
}  // namespace litebed::test
