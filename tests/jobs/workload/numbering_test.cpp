#include "jobs/workload/numbering.hpp"

#include <numeric>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

// Among so many, about ten pairs share a hash.
TEST(TraceFiles, EachOfManyNamesKeepsANumberOfItsOwn) {
  std::vector<std::string> names(300'000);
  std::vector<std::uint32_t> in_order(names.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  for (const std::uint32_t number : in_order) names[number] = "/" + std::to_string(number);
  jobs::Numbering numbering;
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<std::uint32_t> numbers(names.size());
    numbering.number(names, numbers);
    EXPECT_TRUE(numbers == in_order) << "pass " << pass;
  }
  EXPECT_TRUE(std::move(numbering).names() == names);
}

TEST(TraceFiles, EachOfManyIdsKeepsANumberOfItsOwnAndIsNamedByItsDigits) {
  std::vector<std::uint64_t> ids(300'000);
  std::vector<std::uint32_t> in_order(ids.size());
  std::iota(in_order.begin(), in_order.end(), 0);
  for (const std::uint32_t number : in_order) ids[number] = UINT64_MAX - (std::uint64_t{number} << 32);
  jobs::Numbering numbering;
  for (int pass = 0; pass < 2; ++pass) {
    std::vector<std::uint32_t> numbers(ids.size());
    numbering.number(ids, numbers);
    EXPECT_TRUE(numbers == in_order) << "pass " << pass;
  }
  const std::vector<std::string> names = std::move(numbering).names();
  ASSERT_EQ(names.size(), ids.size());
  EXPECT_EQ(names[0], "18446744073709551615");
  EXPECT_EQ(names.back(), std::to_string(ids.back()));
}

}  // namespace
}  // namespace litebed::test
