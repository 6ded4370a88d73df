#include <set>

#include <gtest/gtest.h>
#include <litebed/hash.hpp>

namespace litebed::test {
namespace {

TEST(IdHash, SpreadsIdsThatShareTheirLowBits) {
  constexpr std::uint64_t kIds = 4096;
  for (int shift = 0; shift <= 52; ++shift) {
    std::set<std::size_t> buckets;
    for (std::uint64_t id = 0; id < kIds; ++id) buckets.insert(IdHash()(id << shift) % (2 * kIds));
    // Random numbers would fill 3,223.
    EXPECT_GT(buckets.size(), 2500U) << shift;
  }
}

}  // namespace
}  // namespace litebed::test
