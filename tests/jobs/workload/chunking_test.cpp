#include "jobs/workload/chunking.hpp"

#include <cmath>

#include "support/property.hpp"

namespace litebed::test {
namespace {

TEST(Chunking, MeasuresWhatAChunkOverstates) {
  const jobs::Chunking even = jobs::chunk_evenly({1, 0.5, 0.5, 0.25}, 2, -1);
  EXPECT_THAT(even.reach, ElementsAre(1, 0.5));
  EXPECT_DOUBLE_EQ(even.distance, (0.5 + 0.25) / 4);
  EXPECT_THAT(jobs::chunk_optimally({1, 0.5, 0.5, 0.25}, 2, -1).bounds, ElementsAre(0, 1, 4));
}

TEST(Chunking, TheOptimumIsThatOfBruteForce) {
  check_property(300, [] {
    jobs::Viewing viewing;
    for (int part = pick(1, 9); part > 0; --part) viewing.push_back(pick(0, 20) / 20.0);
    std::vector<double> least(viewing.size() + 1, HUGE_VAL);
    for (unsigned cuts = 0; cuts < 1U << (viewing.size() - 1); ++cuts) {
      std::vector<std::size_t> bounds{0};
      for (std::size_t part = 1; part <= viewing.size(); ++part) {
        if (part == viewing.size() || (cuts >> (part - 1) & 1U) != 0) bounds.push_back(part);
      }
      least[bounds.size() - 1] = std::min(least[bounds.size() - 1], jobs::chunk_at(viewing, bounds).distance);
    }
    for (std::size_t count = 1; count <= viewing.size(); ++count)
      RC_ASSERT(std::abs(jobs::chunk_optimally(viewing, count, -1).distance - least[count]) < 1e-12);
    const double target = pick(0, 30) / 100.0 + 1e-7;
    const auto fewest =
        std::find_if(least.begin(), least.end(), [&](double distance) { return distance <= target; });
    RC_ASSERT(std::ssize(jobs::chunk_optimally(viewing, viewing.size(), target).reach) ==
              fewest - least.begin());
  });
}

}  // namespace
}  // namespace litebed::test
