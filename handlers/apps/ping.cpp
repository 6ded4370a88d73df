#include <algorithm>

#include "handlers/apps/paced_sender.hpp"

namespace litebed::handlers {
namespace {

constexpr Name kSentAt = "ping.sent_at";
constexpr Name kIsReply = "ping.is_reply";

/// Measures round-trip times.
///
/// 1. The sender stamps each packet with the time of sending.
/// 2. The receiver marks it as a reply and sends it back.
/// 3. The sender records how long each reply took, and reports quantiles at the end.
///
/// Times come from Router::wall_clock, so under the real clock they include the emulator's own lateness.
class Ping final : public PacedSender {
 public:
  explicit Ping(const Params& params) : PacedSender(params) {
    interval_ns_ = static_cast<double>(
        params.get<Time>("interval", std::chrono::seconds(1), "the time between packets").count());
    if (interval_ns_ == 0 && !params.has("count")) params.refuse("interval", "a time above 0, or a count");
    if (!params.has("count")) traits_.period = {"interval", Time(std::llrint(interval_ns_))};
  }

  [[nodiscard]] Traits traits() const override { return traits_; }

  void on_receive(Packet& packet, Router& router) override {
    if (packet.field(kIsReply) != 0)
      return round_trips_.push_back(router.wall_clock() - Time(packet.field(kSentAt)));
    packet.set_field(kIsReply, 1);
    packet.destination = packet.source;
    router.send(packet);
  }

  void report(Report& report, Router& router) override {
    PacedSender::report(report, router);
    std::sort(round_trips_.begin(), round_trips_.end());
    report.add("received", static_cast<std::int64_t>(round_trips_.size()));
    report.set("rtt_median_ms", quantile(0.5));
    report.set("rtt_p99_ms", quantile(0.99));
    report.set("rtt_min_ms", quantile(0));
    report.set("rtt_max_ms", quantile(1));
  }

  bool transfer(State& state) override {
    state(round_trips_);
    return PacedSender::transfer(state);
  }

 private:
  void prepare(Packet& packet, Router& router) override {
    packet.set_field(kSentAt, router.wall_clock().count());
  }

  [[nodiscard]] std::optional<double> quantile(double share) const {
    if (round_trips_.empty()) return std::nullopt;
    const double rank = std::max(1.0, std::ceil(share * static_cast<double>(round_trips_.size())));
    return to_milliseconds(round_trips_[static_cast<std::size_t>(rank) - 1]);
  }

  Traits traits_;
  std::vector<Time> round_trips_;
};

LITEBED_APPLICATION(Ping, "ping",
                    "Measures round-trip times. Reports sent, received, rtt_median_ms, rtt_p99_ms, "
                    "rtt_min_ms and rtt_max_ms.")

}  // namespace
}  // namespace litebed::handlers
