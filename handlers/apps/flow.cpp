#include "handlers/apps/paced_sender.hpp"

namespace litebed::handlers {
namespace {

/// A one-way stream at a fixed bit rate, like UDP: nothing is acknowledged or sent again.
///
/// 1. The sender sends a packet every size / rate seconds, or at exponential gaps with that mean.
/// 2. The receiver counts the packets, and notes when the first and the last arrive.
/// 3. Throughput is the bits received over the time of sending. Goodput is the bits after the first packet
///    over the time between those two arrivals.
class Flow final : public PacedSender {
 public:
  explicit Flow(const Params& params) : PacedSender(params) {
    const auto rate = params.require<Bitrate>("rate", "the sending rate, counting whole packets");
    if (!rate.limited()) params.refuse("rate", "a rate above 0");
    if (size().count == 0) params.refuse("size", "a size above 0, or no rate could be kept");
    interval_ns_ = size().bits() * 1e9 / rate.bits_per_second;
    poisson_ =
        params.choice("arrivals", {"constant", "poisson"},
                      "whether the gaps between packets are equal, or exponential with the same mean") ==
        "poisson";
  }

  void on_receive(Packet& packet, Router& router) override {
    last_arrival_ = router.wall_clock();
    if (received_++ == 0) {
      first_arrival_ = last_arrival_;
    } else {
      after_first_.count += packet.size.count;
    }
  }

  void report(Report& report, Router& router) override {
    PacedSender::report(report, router);
    report.add("received", received_);
    const Time span = last_arrival_ - first_arrival_;
    report.set("goodput_bps",
               span > Time::zero() ? std::optional(after_first_.bits() / to_seconds(span)) : std::nullopt);
    report.mean("throughput_bps", static_cast<double>(received_) * size().bits(),
                seconds_of_sending(router.now()));
    if (to_seconds(span) > 1.05 * longest_seconds_of_sending()) {
      report.warn(
          "its packets took longer to arrive than to send, so throughput_bps, which goes by the time of "
          "sending, is more than the network carried; go by goodput_bps, or let it send for longer");
    }
  }

  bool transfer(State& state) override {
    state(received_, after_first_, first_arrival_, last_arrival_);
    return PacedSender::transfer(state);
  }

 private:
  std::int64_t received_ = 0;
  Bytes after_first_;
  Time first_arrival_{};
  Time last_arrival_{};
};

LITEBED_APPLICATION(Flow, "flow",
                    "Sends packets in one direction at a given rate. Reports sent, received, throughput_bps "
                    "(the bits received, divided by the time spent sending) and goodput_bps (the bits after "
                    "the first packet, divided by the time from the first arrival to the last).")

}  // namespace
}  // namespace litebed::handlers
