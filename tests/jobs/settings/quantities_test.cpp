#include "jobs/settings/quantities.hpp"

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

TEST(Quantities, HaveUnits) {
  EXPECT_EQ(jobs::parse_time("1.5ms"), std::chrono::microseconds(1500));
  EXPECT_EQ(jobs::parse_size("1kB"), Bytes{1000});
  EXPECT_EQ(jobs::parse_size("1KiB"), Bytes{1024});
  EXPECT_EQ(jobs::parse_bitrate("1.5Mbps"), Bitrate{1.5e6});
  EXPECT_EQ(jobs::parse_bitrate("1MB/s"), Bitrate{8e6});
  for (const char* wrong : {"5", "-1ms", "ms", "1e99s", "nans", "1,5ms"})
    EXPECT_FALSE(jobs::parse_time(wrong)) << wrong;
}

}  // namespace
}  // namespace litebed::test
