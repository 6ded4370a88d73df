#include "models/optimize/local_search.hpp"

#include "models/optimize/tiny_line.hpp"

namespace litebed::test {
namespace {

TEST(LocalSearch, LiesBelowTheOptimumAndItsBoundAbove) {
  check_property(40, [] {
    const TinyLine line = TinyLine::drawn();
    LoadedJob loaded(line.job());
    const auto experiment = loaded->prepare(0);
    const models::CacheNetwork network(*experiment);
    const models::PlacementProblem problem(network, 2, false,
                                           [](double links, double) { return 1 / (links + 1); });
    double best = 0;
    line.for_each_placement([&](const std::vector<int>& held) {
      models::CachePlacement placement;
      for (const int object : held)
        placement.push_back(object < 0 ? std::set<ObjectId>{} : std::set{static_cast<ObjectId>(object)});
      best = std::max(best, problem.utility(placement));
    });
    const models::LocalSearch search(problem, 9);
    const models::CachePlacement found = search.improved(models::CachePlacement(network.graph.routers()),
                                                         models::LocalSearch::Clock::time_point::max());
    RC_ASSERT(problem.utility(found) <= best + 1e-9);
    RC_ASSERT(problem.utility(found) >= 0.8 * best);
    RC_ASSERT(search.bound(found) >= best - 1e-9);
  });
}

}  // namespace
}  // namespace litebed::test
