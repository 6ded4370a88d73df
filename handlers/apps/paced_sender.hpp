#pragma once

#include <cmath>

#include <litebed/application.hpp>

namespace litebed::handlers {

/// An application that sends packets of one size at even intervals, from `at` to `to`.
class PacedSender : public Application {
 public:
  explicit PacedSender(const Params& params)
      : at_(params.require<RouterName>("at", "the sender").id),
        count_(params.duration() == kNever
                   ? params.require<std::int64_t>("count")
                   : params
                         .find<std::int64_t>("count",
                                             "how many packets; optional only if the job has a duration")
                         .value_or(INT64_MAX)) {
    packet_.destination = params.require<RouterName>("to", "the receiver").id;
    packet_.size = params.get("size", Bytes{64}, "of the whole packet");
    if (count_ < 0) params.refuse("count", "a number that is not negative");
  }

  void on_start(Router& router) final {
    started_ = router.now();
    if (router.id() == at_ && count_ > 0) on_timer(0, router);
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) final {
    prepare(packet_, router);
    router.send(packet_);
    if (++sent_ == count_) return;
    // From the start, so that rounding does not add up.
    const Time next = started_ + Time(std::llrint(static_cast<double>(sent_) * interval_ns_));
    router.set_timer(next - router.now());
  }

  void report(Report& report, Router& /*router*/) override { report.add("sent", sent_); }

  bool transfer(State& state) override {
    state(started_, sent_);
    return true;
  }

 protected:
  virtual void prepare(Packet& /*packet*/, Router& /*router*/) {}

  [[nodiscard]] Bytes size() const { return packet_.size; }

  double interval_ns_ = 0;

 private:
  RouterId at_;
  std::int64_t count_;
  Packet packet_;
  Time started_{};
  std::int64_t sent_ = 0;
};

}  // namespace litebed::handlers
