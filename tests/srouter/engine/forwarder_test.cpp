#include <litebed/coroutine.hpp>
#include <litebed/handler.hpp>
#include <litebed/queue.hpp>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

class FaultyHandler final : public Handler {
 public:
  explicit FaultyHandler(const Params& params)
      : deed_(params.choice("deed", {"delay", "throw", "stray", "answer"})) {}
  Verdict on_packet(Packet& packet, Router& router) override {
    router.count("seen");
    if (deed_ == "throw") throw std::runtime_error("out of ideas");
    if (deed_ == "answer") return Verdict::answer;
    if (deed_ == "stray") packet.next_hop = router.id();
    if (deed_ != "delay") return Verdict::pass;
    router.resume(packet, Verdict::pass, 3ms);
    return Verdict::hold;
  }

 private:
  std::string deed_;
};
LITEBED_HANDLER(FaultyHandler, "mischief")

class NewestFirst final : public QueuePolicy {
 public:
  std::size_t pick(Queue& queue) override { return queue.packets() - 1; }
};
LITEBED_QUEUE_POLICY(NewestFirst, "newest_first")

/// Router 0 sends ten packets at once. Router 1 reads them only after a nap.
class SlowReceiver final : public CoroutineApplication {
 public:
  Task run(Router& router) override {
    Packet packet;
    packet.destination = 1;
    packet.size = {100};
    for (int number = 0; router.id() == 0 && number < 10; ++number) {
      packet.set_field("number", number);
      router.send(packet);
    }
    if (router.id() == 0) co_return;
    co_await sleep(1s);
    std::string order;
    for (;;) {
      const Packet* received = co_await recv(250ms);
      if (received == nullptr) break;
      order += std::to_string(received->field("number"));
    }
    router.log("got " + order + " from " + router.network().vid(router.next_hop(0)));
  }
};
LITEBED_APPLICATION(SlowReceiver, "napper")

Json pinged_line(std::string_view routers) {
  Json job = line_job(3, R"({"apps": [{"use": "ping", "at": 0, "to": 2, "count": 1}]})");
  job["routers"] = Json::parse(routers);
  return job;
}

TEST(Chain, SeesAPacketWhereItIsInjectedForwardedAndDelivered) {
  const Result result = run(pinged_line(R"([{"select": "all", "chain": [{"use": "mischief"}]}])"));
  EXPECT_EQ(result.run["counters"]["seen"], 6);
  EXPECT_DOUBLE_EQ(result.app("ping", "rtt_median_ms"), 6 * 3);
}

TEST(Chain, AHandlersMistakeNamesItAndItsRouter) {
  for (const char* deed : {"throw", "stray", "answer"}) {
    Json job = pinged_line(R"([{"select": [1], "chain": [{"use": "mischief"}]}])");
    job["routers"][0]["chain"][0]["deed"] = deed;
    EXPECT_THAT(thrown_by([&] { run(job); }), HasSubstr("handler \"mischief\" at router 1 failed")) << deed;
  }
}

TEST(RouterQueues, ProcessingTimeAddsToEachPass) {
  EXPECT_DOUBLE_EQ(run(pinged_line(R"([{"select": [1], "processing": "2ms"}])")).app("ping", "rtt_median_ms"),
                   4);
}

TEST(RouterQueues, IngressAndEgressAreSharedByAllLinks) {
  for (const auto& [limit, queue] : {std::pair("ingress", "iqueue"), std::pair("egress", "equeue")}) {
    Json job = line_job(
        5, R"({"topology": {"generate": "star"}, "duration": "1s", "routers": [{"select": [0]}], "apps": [
      {"name": "a", "use": "flow", "at": 1, "to": 2, "rate": "8Mbps", "size": "1kB"},
      {"name": "b", "use": "flow", "at": 3, "to": 4, "rate": "8Mbps", "size": "1kB"}]})");
    job["routers"][0][limit] = "4Mbps";
    job["routers"][0][queue] = {{"packets", 10}};
    const Result result = run(job);
    EXPECT_NEAR(result.app("a", "received") + result.app("b", "received"), 500, 1) << limit;
    EXPECT_NEAR(result.drops(queue), 2000 - 500 - 10, 2) << limit;
  }
}

TEST(Coroutines, PacketsWaitInTheCqueueAndRecvTimesOut) {
  const Result result = run(line_job(
      2,
      R"({"apps": [{"use": "napper", "at": "all"}], "routers": [{"select": [1], "cqueue": {"packets": 4}}]})"));
  EXPECT_THAT(result.log(), HasSubstr("1.250000 1 napper: got 0123 from 0"));
  EXPECT_EQ(result.drops("cqueue"), 6);
}

TEST(QueuePolicies, AUsersOwnDecidesTheOrder) {
  const Result result = run(line_job(
      2,
      R"({"apps": [{"use": "napper", "at": "all"}], "links": {"bandwidth": "1Mbps", "queue": {"policy": "newest_first"}}})"));
  EXPECT_THAT(result.log(), HasSubstr("got 0987654321"));
}

TEST(Routers, AFailureNamesThePolicyInsideAHandler) {
  const Json job = torus_job(R"({"routers": [{"select": "all",
    "chain": [{"use": "cache", "capacity": "2kB", "policy": "static", "initial": [1, 2, 3]}]}], "content": {"size": "1kB"}})");
  EXPECT_THAT(thrown_by([&] { run(job); }), HasSubstr("handler \"cache/static\" at router 0 failed"));
}

}  // namespace
}  // namespace litebed::test
