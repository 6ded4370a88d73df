#include "leader/mapping/brute_force.hpp"
#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(PlacementProblem, FindsWhatBruteForceFinds) {
  check_property(200, [] {
    const auto amounts = [](int least, int most) {
      leader::Resources resources{};
      for (double& amount : resources) amount = pick(least, most);
      return resources;
    };
    leader::PlacementProblem problem;
    problem.gap = 0;
    for (int host = pick(1, 3); host > 0; --host) {
      const leader::Resources capacity = amounts(5, 16);
      problem.hosts.push_back({"", capacity, capacity, pick(1, 100) / 100.0});
    }
    for (int item = pick(1, 6); item > 0; --item) problem.items.push_back({amounts(0, 6), 1.0 * pick(1, 4)});
    const auto solution = leader::solve(problem);
    RC_ASSERT(std::abs((solution ? solution->objective : 0) - best_by_brute_force(problem)) < 1e-6);
  });
}

}  // namespace
}  // namespace litebed::test
