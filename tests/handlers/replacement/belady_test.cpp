#include <bit>

#include "handlers/replacement/single_cache_jobs.hpp"
#include "support/property.hpp"
#include "support/small_jobs.hpp"

namespace litebed::test {
namespace {

TEST(Replacement, BeladyHasAsManyHitsAsAnySequenceOfChoices) {
  check_property(30, [] {
    const int capacity = pick(1, 4);
    const std::string requests = random_requests("abcdef", 40);
    // The most hits with which each set of objects can be reached.
    std::map<unsigned, int> best{{0, 0}};
    for (const char object : requests) {
      const unsigned bit = 1U << (object - 'a');
      std::map<unsigned, int> next;
      for (const auto& [held, hits] : best) {
        for (unsigned kept = 0; kept < 64; ++kept) {
          if ((kept & ~(held | bit)) == 0 && std::popcount(kept) <= capacity)
            next[kept] = std::max(next[kept], hits + ((held & bit) != 0 ? 1 : 0));
        }
      }
      best = next;
    }
    RC_ASSERT(replay(2, Json{{"policy", "belady"}, {"capacity", capacity}}.dump(), requests, "[0]")
                  .metric("hits") == best[0]);
  });
}

}  // namespace
}  // namespace litebed::test
