#include <algorithm>

#include <litebed/queue.hpp>

namespace litebed::handlers {
namespace {

using namespace std::chrono_literals;

/// PIE: drops arriving packets with a probability that a controller adjusts to the queuing delay.
///
/// 1. The delay is how long the packet that left last had waited, or 0 if it left the queue empty.
/// 2. Every `update`, the probability changes by `alpha` x (delay - `target`) + `beta` x the delay's growth.
///    The step is scaled down while the probability is small, and the probability decays while nothing waits.
/// 3. Nothing is dropped during the first `burst` of an overload, from a queue of at most two packets, or
///    while both delay and probability are low.
///
/// A queue has no timer, so the updates that are due are made when the next packet comes or goes. This is the
/// RFC's basic algorithm, with timestamps and none of its other options.
/// Source: R. Pan et al., "Proportional Integral Controller Enhanced (PIE)", RFC 8033.
class Pie final : public QueuePolicy {
 public:
  explicit Pie(const Params& params)
      : target_(params.get<Time>("target", 15ms, "the queuing delay to keep")),
        period_(params.get<Time>("update", 15ms, "the time between updates of the drop probability")),
        burst_(params.get<Time>("burst", 150ms, "how long a burst may last before drops begin")),
        alpha_(params.get("alpha", 0.125, "the weight of the delay's distance from the target, per second")),
        beta_(params.get("beta", 1.25, "the weight of the delay's growth, per second")),
        next_update_(period_),
        burst_left_(burst_) {
    if (target_ == Time::zero()) params.refuse("target", "a time above 0");
    if (period_ < 1us) params.refuse("update", "at least 1us");
    if (alpha_ <= 0) params.refuse("alpha", "a number above 0");
    if (beta_ < 0) params.refuse("beta", "a number that is not negative");
  }

  bool admit(const Packet& /*packet*/, Queue& queue) override {
    if (queue.packets() == 0) delay_ = {};  // an outage empties the queue without release()
    update_until(queue.now());
    if (probability_ == 0 && delay_ < target_ / 2 && old_delay_ < target_ / 2) burst_left_ = burst_;
    if (burst_left_ > Time::zero() || queue.packets() <= 2) return true;
    if (old_delay_ < target_ / 2 && probability_ < 0.2) return true;
    return !queue.random().chance(probability_);
  }

  bool release(const Packet& /*packet*/, Time waited, Queue& queue) override {
    update_until(queue.now());
    delay_ = queue.packets() == 0 ? Time::zero() : waited;
    return true;
  }

  bool transfer(State& state) override {
    state(next_update_, burst_left_, delay_, old_delay_, probability_);
    return true;
  }

 private:
  void update_until(Time now) {
    for (; next_update_ <= now; next_update_ += period_) {
      // Further updates of an idle queue would change nothing.
      if (is_idle() && probability_ == 0) next_update_ += (now - next_update_) / period_ * period_;
      update();
    }
  }

  [[nodiscard]] bool is_idle() const { return delay_ == Time::zero() && old_delay_ == Time::zero(); }

  void update() {
    double step = alpha_ * to_seconds(delay_ - target_) + beta_ * to_seconds(delay_ - old_delay_);
    if (probability_ < 0.1) step /= 2;
    for (const double bound : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) step /= probability_ < bound ? 4 : 1;
    probability_ = std::clamp((probability_ + step) * (is_idle() ? 0.98 : 1), 0.0, 1.0);
    old_delay_ = delay_;
    burst_left_ = std::max(burst_left_ - period_, Time::zero());
  }

  Time target_;
  Time period_;
  Time burst_;
  double alpha_;
  double beta_;
  Time next_update_;
  Time burst_left_;
  Time delay_{};
  /// The delay at the last update.
  Time old_delay_{};
  double probability_ = 0;
};

LITEBED_QUEUE_POLICY(
    Pie, "pie",
    "Drops arriving packets with a probability that it adjusts to keep the queuing delay at a target.",
    "R. Pan, P. Natarajan, F. Baker and G. White, \"Proportional Integral Controller Enhanced (PIE)\", RFC "
    "8033")

}  // namespace
}  // namespace litebed::handlers
