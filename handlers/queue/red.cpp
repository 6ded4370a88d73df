// red: drops arrivals early, the more the longer the queue has been. This is Floyd and Jacobson's Random
// Early Detection.
//
//   min_threshold    the mean length, in packets, at which drops begin (5)
//   max_threshold    the mean length from which every arrival is dropped (3 x min_threshold)
//   max_probability  the marking probability just below that (10%)
//   weight           of each arrival in the moving mean (0.002)
#include <cmath>

#include <litebed/queue.hpp>

namespace litebed::handlers {
namespace {

class Red final : public QueuePolicy {
 public:
  explicit Red(const Params& params)
      : low_(params.get("min_threshold", 5.0)),
        high_(params.get("max_threshold", 3 * low_)),
        max_probability_(params.get("max_probability", Fraction{0.1}).value),
        weight_(params.get("weight", Fraction{0.002}).value) {
    if (low_ < 0) params.refuse("min_threshold", "a number of packets that is not negative");
    if (high_ <= low_) params.refuse("max_threshold", "more than min_threshold");
    if (weight_ == 0) params.refuse("weight", "a share above 0");
  }

  bool admit(const Packet& /*packet*/, Queue& queue) override {
    update_mean(queue);
    if (mean_ < low_) {
      since_drop_ = -1;
      return true;
    }
    // Counting the packets since the last drop spaces the drops evenly.
    const double base = max_probability_ * (mean_ - low_) / (high_ - low_);
    const double remaining = 1 - static_cast<double>(++since_drop_) * base;
    if (mean_ < high_ && remaining > 0 && !queue.random().chance(base / remaining)) return true;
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

  double low_;
  double high_;
  double max_probability_;
  double weight_;
  double mean_ = 0;
  std::int64_t since_drop_ = -1;
  Time last_arrival_{};
};

LITEBED_QUEUE_POLICY(Red, "red")

}  // namespace
}  // namespace litebed::handlers
