#include <litebed/handler.hpp>

#include "support/moves.hpp"

namespace litebed::test {
namespace {

/// Counts the packets that it had every step of hints for.
class HintReader final : public Handler {
 public:
  [[nodiscard]] bool prefetch_memory(ObjectId object, unsigned step) const override {
    steps_[object] |= 1U << step;
    return step < 2;
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (steps_[packet.object] == 0b111)
      packet.hops == 0 ? router.count("hinted_first") : router.count("hinted_later");
    return Verdict::pass;
  }

 private:
  mutable std::map<ObjectId, unsigned> steps_;
};

LITEBED_HANDLER(HintReader, "hint_reader")

Json large_network(std::string_view patch = "{}") {
  return patched(Json::parse(R"({"clock": "virtual", "links": {"delay": "5ms"},
    "topology": {"generate": "barabasi_albert", "routers": 4100, "attach": 2},
    "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 5}]}],
    "content": {"objects": 1000, "popularity": {"zipf": 0.8}, "origins": {"top_degree": 3}},
    "requests": {"rate": 10, "count": 2000}})"),
                 patch);
}

TEST(Prefetcher, HintsAtRequestsAndAtPacketsOnTheirWay) {
  const Json counters =
      run(large_network(R"({"routers": [{"select": "all", "chain": [{"use": "hint_reader"}]}]})"))
          .run["counters"];
  EXPECT_GT(counters.value("hinted_first", 0), 1000);
  EXPECT_GT(counters.value("hinted_later", 0), 1000);
}

// Each hint and guess of a victim reads a large cache's tables, which the sanitizers watch here.
TEST(Prefetcher, LeavesALargeCachesHitsAsTheyAre) {
  for (const char* policy : {"lru", "fifo", "sieve", "s3_fifo", "two_q"}) {
    // 9,000 objects once each, and then the last 100 again.
    std::string trace;
    for (int object = 0; object < 9100; ++object)
      trace += std::to_string(object < 9000 ? object : object - 100) + "\n";
    Json job = line_job(1, R"({"content": {"origins": [0]}, "requests": {"trace": "ids.txt", "rate": 100},
      "routers": [{"select": "all", "chain": [{"use": "cache", "capacity": 8000}]}]})");
    job["routers"][0]["chain"][0]["policy"] = policy;
    EXPECT_NEAR(run(job, {{"ids.txt", trace}}).metric("hit_ratio"), 100 / 9100.0, 1e-12) << policy;
  }
}

}  // namespace
}  // namespace litebed::test
