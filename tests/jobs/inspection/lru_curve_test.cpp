#include "jobs/inspection/lru_curve.hpp"

#include <numeric>

#include <litebed/random.hpp>

#include "support/property.hpp"

namespace litebed::test {
namespace {

// The runs are long enough for the time line to be compacted a few times.
TEST(LruCurve, AgreesWithAnLruStackAtEveryCapacity) {
  check_property(30, [] {
    Random random(static_cast<std::uint64_t>(pick(0, 1000)), 0, "test");
    const auto objects = static_cast<std::uint64_t>(pick(1, 300));
    jobs::LruCurve curve;
    std::vector<std::uint32_t> stack;
    std::vector<std::uint64_t> hits(1);
    for (int left = pick(0, 12'000); left > 0; --left) {
      const auto object =
          static_cast<std::uint32_t>(std::min(random.below(1 + random.below(objects)), stack.size()));
      curve.add(object);
      const auto found = std::find(stack.rbegin(), stack.rend(), object);
      if (found == stack.rend()) {
        hits.push_back(0);
      } else {
        ++hits[1 + static_cast<std::size_t>(found - stack.rbegin())];
        std::erase(stack, object);
      }
      stack.push_back(object);
    }
    std::partial_sum(hits.begin(), hits.end(), hits.begin());
    RC_ASSERT(curve.hits() == hits);
  });
}

}  // namespace
}  // namespace litebed::test
