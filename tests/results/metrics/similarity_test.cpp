#include "results/metrics/similarity.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Similarity, TellsTheSameObjectsFromTheSamePlaces) {
  const results::Similarity found =
      results::similarity({{"a", {"1", "2"}}, {"b", {"3"}}}, {{"a", {"1", "3"}}, {"b", {"2"}}});
  EXPECT_EQ(found.of_caches, (1.0 / 3 + 0) / 2);
  EXPECT_EQ(found.of_network, 1);
}

}  // namespace
}  // namespace litebed::test
