#include <cmath>

#include <litebed/queue.hpp>

namespace litebed::handlers {
namespace {

/// Random early detection (RED): drops arriving packets before the queue is full.
///
/// 1. Each arrival updates a moving average of the queue's length. Time spent idle lowers the average.
/// 2. Below `min_threshold` the packet is admitted, and from `max_threshold` on it is dropped.
/// 3. In between, a base probability p rises linearly from 0 to `max_probability`. The packet is dropped with
///    probability p / (1 - n p), where n counts the arrivals since the last drop.
///
/// Source: S. Floyd and V. Jacobson, "Random Early Detection Gateways for Congestion Avoidance".
class Red final : public QueuePolicy {
 public:
  explicit Red(const Params& params)
      : min_threshold_(
            params.get("min_threshold", 5.0, "the average queue length, in packets, at which drops begin")),
        max_threshold_(params
                           .find<double>("max_threshold",
                                         "the average queue length from which every arriving packet is "
                                         "dropped; by default three times min_threshold")
                           .value_or(3 * min_threshold_)),
        max_probability_(params
                             .get("max_probability", Fraction{0.1},
                                  "the marking (base drop) probability just below max_threshold")
                             .value),
        weight_(params
                    .get("weight", Fraction{0.002},
                         "the weight of each new sample in the moving average of the queue length")
                    .value) {
    if (min_threshold_ < 0) params.refuse("min_threshold", "a number of packets that is not negative");
    if (max_threshold_ <= min_threshold_) params.refuse("max_threshold", "more than min_threshold");
    if (weight_ == 0) params.refuse("weight", "a share above 0");
  }

  bool admit(const Packet& /*packet*/, Queue& queue) override {
    update_mean(queue);
    if (mean_ < min_threshold_) {
      since_drop_ = -1;
      return true;
    }
    // Counting the packets since the last drop spaces the drops evenly.
    const double base = max_probability_ * (mean_ - min_threshold_) / (max_threshold_ - min_threshold_);
    const double remaining = 1 - static_cast<double>(++since_drop_) * base;
    if (mean_ < max_threshold_ && remaining > 0 && !queue.random().chance(base / remaining)) return true;
    since_drop_ = 0;
    return false;
  }

  bool transfer(State& state) override {
    state(mean_, since_drop_, last_arrival_);
    return true;
  }

 private:
  void update_mean(const Queue& queue) {
    const Time idle = std::min(queue.idle_time(), queue.now() - last_arrival_);
    last_arrival_ = queue.now();
    if (idle > Time::zero() && queue.service_time() > Time::zero()) {
      // As if packets had kept arriving at an empty queue.
      mean_ *= std::pow(1 - weight_, to_seconds(idle) / to_seconds(queue.service_time()));
    } else {
      mean_ += weight_ * (static_cast<double>(queue.packets()) - mean_);
    }
  }

  double min_threshold_;
  double max_threshold_;
  double max_probability_;
  double weight_;
  double mean_ = 0;
  std::int64_t since_drop_ = -1;
  Time last_arrival_{};
};

LITEBED_QUEUE_POLICY(Red, "red",
                     "Random early detection: drops arriving packets with a probability that rises with the "
                     "average queue length.",
                     "S. Floyd and V. Jacobson, \"Random Early Detection Gateways for Congestion Avoidance\"")

}  // namespace
}  // namespace litebed::handlers
