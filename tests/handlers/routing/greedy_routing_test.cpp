#include "support/moves.hpp"
#include "support/property.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

Json lookups_on(const Json& topology, const Json& keys, const char* target, int count) {
  Json handler = keys;
  handler["use"] = "greedy_routing";
  return {{"clock", "virtual"},
          {"topology", topology},
          {"links", {{"delay", "1ms"}}},
          {"routers", {{{"select", "all"}, {"chain", {handler}}}}},
          {"apps", {{{"use", "lookups"}, {"at", "all"}, {"target", target}, {"count", count}}}}};
}

Json scale_free(int routers, int attach) {
  return {{"generate", "barabasi_albert"}, {"routers", routers}, {"attach", attach}};
}

TEST(GreedyRouting, DeliversEverythingOnAnyNetworkAndTree) {
  check_property(150, [] {
    const int routers = pick(5, 80);
    const Json topologies{scale_free(routers, pick(1, 3)),
                          {{"generate", "ring"}, {"routers", routers}},
                          {{"generate", "star"}, {"routers", routers}},
                          {{"generate", "grid"}, {"width", pick(2, 9)}, {"height", pick(2, 9)}}};
    const auto any = [](const Json& list) {
      return list[static_cast<std::size_t>(pick(0, static_cast<int>(list.size()) - 1))];
    };
    Json job = lookups_on(any(topologies),
                          {{"embedding", any({"kleinberg", "prefix", "prefix_s"})},
                           {"tree", any({"max_weight", "breadth_first", "random"})}},
                          pick(0, 1) == 0 ? "routers" : "keys", 5);
    job["seed"] = pick(1, 1000);
    const Result result = run(job);
    RC_ASSERT(result.app("lookups", "received") == result.app("lookups", "sent"));
    RC_ASSERT(result.app("lookups", "stretch") >= 1);
  });
}

// Coordinates in doubles would be equal from a depth of about 35 on.
TEST(GreedyRouting, KeepsItsPrecisionOnDeepTreesAndLargeMaps) {
  const Result deep = run(lookups_on({{"generate", "line"}, {"routers", kSlowdown == 1 ? 300 : 80}},
                                     Json::object(), "routers", 1));
  EXPECT_EQ(deep.app("lookups", "received"), deep.app("lookups", "sent"));
  EXPECT_DOUBLE_EQ(deep.app("lookups", "stretch"), 1);
  const Result large = run(lookups_on(scale_free(2000 / kSlowdown, 2), {{"tree", "random"}}, "routers", 1));
  EXPECT_EQ(large.app("lookups", "received"), 2000 / kSlowdown);
}

TEST(GreedyRouting, TakesShortcutsBesideTheTree) {
  const Result result =
      run(lookups_on({{"generate", "clique"}, {"routers", 12}}, {{"tree", "random"}}, "routers", 10));
  EXPECT_DOUBLE_EQ(result.app("lookups", "mean_hops"), 1);
}

TEST(GreedyRouting, SpreadsKeysEvenlyOnlyWithPrefixSAndTopologyAwareKeys) {
  const auto most_stored = [](const char* keys) {
    Json handler = patched({{"tree", "breadth_first"}}, keys);
    return run(lookups_on(scale_free(60, 2), handler, "keys", 50)).figure("greedy.most_stored") / 50;
  };
  EXPECT_GT(most_stored("{}"), 0.8 * 60);
  EXPECT_GT(most_stored(R"({"embedding": "prefix_s"})"), 3);
  EXPECT_LT(most_stored(R"({"embedding": "prefix_s", "keys": "topology_aware"})"), 1.6);
}

TEST(GreedyRouting, MigratesUnchanged) {
  const Json job = lookups_on(scale_free(6, 2), {{"embedding", "prefix_s"}}, "keys", 20);
  EXPECT_EQ(findings(run_with_moves(job, {0, 1, 0, 1, 1, 0}, 2, 5)), findings(run(job)));
}

}  // namespace
}  // namespace litebed::test
