#include <litebed/queue.hpp>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

class NewestFirst final : public QueuePolicy {
 public:
  std::size_t pick(Queue& queue) override { return queue.packets() - 1; }
};
LITEBED_QUEUE_POLICY(NewestFirst, "newest_first")

TEST(QueuePolicies, AUsersOwnDecidesTheOrder) {
  const Result result = run(line_job(
      2,
      R"({"apps": [{"use": "napper", "at": "all"}], "links": {"bandwidth": "1Mbps", "queue": {"policy": "newest_first"}}})"));
  EXPECT_THAT(result.log(), HasSubstr("got 0987654321"));
}

}  // namespace
}  // namespace litebed::test
