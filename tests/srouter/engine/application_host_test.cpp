#include <litebed/coroutine.hpp>

#include "support/jobs.hpp"

namespace litebed::test {
namespace {

using namespace std::chrono_literals;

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

TEST(Coroutines, PacketsWaitInTheCqueueAndRecvTimesOut) {
  const Result result = run(line_job(
      2,
      R"({"apps": [{"use": "napper", "at": "all"}], "routers": [{"select": [1], "cqueue": {"packets": 4}}]})"));
  EXPECT_THAT(result.log(), HasSubstr("1.250000 1 napper: got 0123 from 0"));
  EXPECT_EQ(result.drops("cqueue"), 6);
}

}  // namespace
}  // namespace litebed::test
