// A gossip protocol. Once a router has received the rumor, it sends it to one random neighbor in each of
// `rounds` rounds. Every router runs its own instance of this class.
#include <litebed/coroutine.hpp>

using namespace std::chrono_literals;

class Gossip final : public litebed::CoroutineApplication {
 public:
  explicit Gossip(const litebed::Params& params)
      : source_(params.require<litebed::RouterName>("source").id),
        rounds_(params.get("rounds", 10)),
        interval_(params.get<litebed::Time>("interval", 100ms)) {}

  litebed::Task run(litebed::Router& router) override {
    // All routers but the source wait until the rumor reaches them.
    if (router.id() != source_) co_await recv();
    heard_ms_ = litebed::to_milliseconds(router.now());

    litebed::Packet rumor;
    rumor.size = {100};
    const auto neighbors = router.neighbors();
    for (int round = 0; round < rounds_ && !neighbors.empty(); ++round) {
      rumor.destination = neighbors[router.random().below(neighbors.size())];
      router.send(rumor);
      // Wait for the next round. Copies of the rumor that arrive meanwhile are only counted.
      const litebed::Time next_round = router.now() + interval_;
      while (co_await recv(next_round - router.now()) != nullptr) ++repeats_;
    }
    for (;; ++repeats_) co_await recv();
  }

  void report(litebed::Report& report, litebed::Router& /*router*/) override {
    report.add("informed", heard_ms_ ? 1 : 0);
    report.add("repeats", repeats_);
    report.set("mean_heard_ms", heard_ms_);
  }

 private:
  litebed::RouterId source_;
  int rounds_;
  litebed::Time interval_;
  std::optional<double> heard_ms_;
  std::int64_t repeats_ = 0;
};
LITEBED_APPLICATION(Gossip, "gossip")
