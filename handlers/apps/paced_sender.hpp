#pragma once

#include <cmath>

#include <litebed/application.hpp>

namespace litebed::handlers {

/// The base of the applications that send packets of one size from `at` to `to`, at equal or exponential
/// intervals. A derived constructor sets `interval_ns_`.
class PacedSender : public Application {
 public:
  explicit PacedSender(const Params& params)
      : at_(params.require<RouterName>("at", "the sending router").id),
        count_(params.duration() == kNever
                   ? params.require<std::int64_t>("count")
                   : params
                         .find<std::int64_t>(
                             "count", "how many packets to send; optional only if the job has a duration")
                         .value_or(INT64_MAX)),
        duration_(params.duration()) {
    packet_.destination = params.require<RouterName>("to", "the receiving router").id;
    packet_.size = params.get("size", Bytes{64}, "the size of each whole packet");
    if (count_ < 0) params.refuse("count", "a number that is not negative");
  }

  void on_start(Router& router) final {
    started_ = router.now();
    if (router.id() == at_ && count_ > 0) on_timer(0, router);
  }

  void on_timer(std::uint64_t /*tag*/, Router& router) final {
    prepare(packet_, router);
    router.send(packet_);
    ++sent_;
    // Each time is computed from the start, so that rounding errors do not add up.
    intervals_ += poisson_ ? router.random().exponential(1) : 1;
    if (sent_ < count_)
      router.set_timer(started_ + Time(std::llrint(intervals_ * interval_ns_)) - router.now());
  }

  void report(Report& report, Router& /*router*/) override { report.add("sent", sent_); }

  bool transfer(State& state) override {
    state(started_, sent_, intervals_);
    return true;
  }

 protected:
  /// Called just before each packet is sent.
  virtual void prepare(Packet& /*packet*/, Router& /*router*/) {}

  [[nodiscard]] Bytes size() const { return packet_.size; }

  /// The time from the first packet until the next would be due, or until the run was cut off by its
  /// duration or by `litebed stop`. Zero at the receiver.
  [[nodiscard]] double seconds_of_sending(Time end) const {
    return std::min(intervals_ * interval_ns_ / 1e9,
                    to_seconds((sent_ < count_ ? end : duration_) - started_));
  }

  /// An upper estimate of that time, which the receiver can compute too. With random gaps, it is four
  /// standard deviations above the mean.
  [[nodiscard]] double longest_seconds_of_sending() const {
    const auto count = static_cast<double>(count_);
    return std::min((poisson_ ? count + 4 * std::sqrt(count) : count) * interval_ns_ / 1e9,
                    to_seconds(duration_ - started_));
  }

  /// The mean time between packets.
  double interval_ns_ = 0;
  bool poisson_ = false;

 private:
  RouterId at_;
  std::int64_t count_;
  Time duration_;
  Packet packet_;
  Time started_{};
  std::int64_t sent_ = 0;
  /// When the next packet is due, in mean intervals from the start.
  double intervals_ = 0;
};

}  // namespace litebed::handlers
