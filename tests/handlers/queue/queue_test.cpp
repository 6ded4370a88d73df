#include "handlers/queue/overloaded_link.hpp"

namespace litebed::test {
namespace {

TEST(QueuePolicies, DropTailLetsTheQueueStayFull) {
  EXPECT_NEAR(run_overloaded_link(R"({"packets": 200})").app("ping", "rtt_median_ms"), 200, 5);
}

TEST(QueuePolicies, ALimitInBytesHoldsWhateverThePacketsSizeAndBesideOneInPackets) {
  const auto wait = [](const char* size, std::string_view queue) {
    Json job = line_job(2, R"({"duration": "3s", "links": {"bandwidth": "8Mbps"}, "apps": [
      {"use": "flow", "at": 0, "to": 1, "rate": "16Mbps"}, {"use": "ping", "at": 0, "to": 1, "interval": "7.3ms", "size": 0}]})");
    job["apps"][0]["size"] = size;
    job["links"]["queue"] = Json::parse(queue);
    return run(job).app("ping", "rtt_max_ms");
  };
  EXPECT_NEAR(wait("100B", R"({"bytes": "300kB"})"), 300, 1);
  EXPECT_NEAR(wait("1500B", R"({"bytes": "300kB"})"), 300, 2);
  EXPECT_NEAR(wait("1kB", R"({"bytes": "300kB", "packets": 100})"), 100, 15);
}

}  // namespace
}  // namespace litebed::test
