#include <litebed/cache.hpp>
#include <litebed/coroutine.hpp>
#include <litebed/queue.hpp>

using namespace litebed;
using namespace std::chrono_literals;

class Meter final : public Handler {
 public:
  explicit Meter(const Params& params) : period_(params.require<Time>("period")) {}

  void on_start(Router& router) override { router.set_timer(period_); }

  void on_timer(std::uint64_t /*tag*/, Router& router) override {
    router.count("meter.held", static_cast<std::int64_t>(router.find<ObjectStore>()->contents().size()));
    router.set_timer(period_);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind != PacketKind::request) return Verdict::pass;
    packet.set_field("meter.seen", packet.field("meter.seen") + 1);
    router.resume(packet, Verdict::pass, 1ms);
    ++delayed_;
    return Verdict::hold;
  }

  void report(Report& report, Router& /*router*/) override { report.add("meter.delayed", delayed_); }

  bool transfer(State& state) override {
    state(delayed_);
    return true;
  }

 private:
  Time period_;
  std::int64_t delayed_ = 0;
};
LITEBED_HANDLER(Meter, "meter")

class EvictNewest final : public ReplacementPolicy {
  void on_insert(Slot slot, ObjectId /*object*/, Router& /*router*/) override { newest_ = slot; }
  Slot evict(Router& /*router*/) override { return newest_; }

  Slot newest_ = 0;
};
LITEBED_REPLACEMENT_POLICY(EvictNewest, "evict_newest")

class Coin final : public AdmissionPolicy {
  bool admit(Packet& /*response*/, Router& router) override { return router.random().chance(0.5); }
};
LITEBED_ADMISSION_POLICY(Coin, "coin")

class NewestFirst final : public QueuePolicy {
  std::size_t pick(Queue& queue) override { return queue.packets() - 1; }
};
LITEBED_QUEUE_POLICY(NewestFirst, "newest_first")

class Greeter final : public CoroutineApplication {
  Task run(Router& router) override {
    Packet greeting;
    greeting.size = {100};
    greeting.destination = router.neighbors().front();
    co_await sleep(10ms);
    router.send(greeting);
    while (co_await recv(100ms) != nullptr) ++heard_;
  }

  void report(Report& report, Router& /*router*/) override { report.add("heard", heard_); }

  std::int64_t heard_ = 0;
};
LITEBED_APPLICATION(Greeter, "greeter")
