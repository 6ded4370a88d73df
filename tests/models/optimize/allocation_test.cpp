#include "models/optimize/allocation.hpp"

#include <cmath>

#include "models/model_results.hpp"

namespace litebed::test {
namespace {

TEST(Allocation, HasDominguessOptimumAndEachMethodBeatsAGrid) {
  EXPECT_THAT((models::Allocation{{0.8, 0.1, 0.002}, 1, 25, 10}.for_endless_search()),
              testing::Pointwise(testing::DoubleNear(0.005), std::vector{0.71, 0.25, 0.04}));
  check_property(40, [] {
    const models::Allocation allocation{{pick(1, 90) / 100.0, pick(1, 30) / 100.0, pick(1, 30) / 1000.0},
                                        pick(5, 19) / 10.0,
                                        25,
                                        pick(1, 100) / 100.0};
    const auto delay_with = [&](double limit) {
      return [&allocation, limit](const std::vector<double>& held) {
        double sum = 0;
        for (std::size_t object = 0; object < 3; ++object)
          sum += allocation.shares[object] * allocation.delay(held[object], limit);
        return sum;
      };
    };
    const auto beats_grid = [&](const std::vector<double>& found, const auto& cost) {
      RC_ASSERT(std::abs(found[0] + found[1] + found[2] - allocation.budget) < 1e-6);
      for (int first = 0; first <= 40; ++first) {
        for (int second = 0; second <= 40; ++second) {
          const double third = allocation.budget - (first + second) / 40.0;
          if (third >= 0 && third <= 1)
            RC_ASSERT(cost(found) <= cost({first / 40.0, second / 40.0, third}) * (1 + 1e-4));
        }
      }
    };
    beats_grid(allocation.joint(),
               [&](const std::vector<double>& held) { return allocation.least_delay(held); });
    models::Allocation small = allocation;
    small.others = pick(1, 8);
    beats_grid(small.joint(), [&](const std::vector<double>& held) { return small.least_delay(held); });
    beats_grid(allocation.for_no_search(), delay_with(0));
    beats_grid(allocation.for_endless_search(), delay_with(HUGE_VAL));
    beats_grid(allocation.for_short_search(0.001), delay_with(0.001));
  });
}

}  // namespace
}  // namespace litebed::test
