#include <cmath>

#include <litebed/queue.hpp>

namespace litebed::handlers {
namespace {

using namespace std::chrono_literals;

/// CoDel: drops at the head of a queue in which packets keep waiting too long.
///
/// 1. A packet is sent if it waited less than `target`, or if the queue holds no more than one largest
///    packet's bytes. That also ends any dropping.
/// 2. Once that has not happened for a whole `interval`, a packet is dropped and the dropping state begins.
/// 3. After the n-th drop, the next follows `interval` / sqrt(n) later, so drops come faster until step 1
///    applies.
/// 4. If dropping resumes within 16 intervals, n starts at the number of drops that the last period added.
///
/// Source: K. Nichols, V. Jacobson, A. McGregor and J. Iyengar, "Controlled Delay Active Queue Management".
class Codel final : public QueuePolicy {
 public:
  explicit Codel(const Params& params)
      : target_(params.get<Time>("target", 5ms, "the acceptable queuing delay")),
        interval_(params.get<Time>("interval", 100ms,
                                   "how long the delay may stay above the target before drops begin")) {
    if (interval_ == Time::zero()) params.refuse("interval", "a time above 0");
  }

  bool release(const Packet& packet, Time waited, Queue& queue) override {
    const Time now = queue.now();
    largest_ = std::max(largest_, packet.size);
    if (waited < target_ || queue.bytes() <= largest_) {
      first_drop_at_ = kNever;
      dropping_ = false;
      return true;
    }
    if (first_drop_at_ == kNever) first_drop_at_ = now + interval_;
    if (now < (dropping_ ? next_drop_ : first_drop_at_)) return true;

    if (dropping_) {
      ++drops_;
    } else {
      // Soon after the last dropping period, resume at the rate that worked then.
      const std::uint64_t last_drops = drops_ - drops_at_start_;
      drops_ = drops_at_start_ = last_drops > 1 && now - next_drop_ < 16 * interval_ ? last_drops : 1;
      next_drop_ = now;
      dropping_ = true;
    }
    next_drop_ += from_seconds(to_seconds(interval_) / std::sqrt(static_cast<double>(drops_)));
    return false;
  }

  bool transfer(State& state) override {
    state(largest_, first_drop_at_, next_drop_, drops_, drops_at_start_, dropping_);
    return true;
  }

 private:
  Time target_;
  Time interval_;
  Bytes largest_;
  Time first_drop_at_ = kNever;
  Time next_drop_{};
  std::uint64_t drops_ = 0;
  std::uint64_t drops_at_start_ = 0;
  bool dropping_ = false;
};

LITEBED_QUEUE_POLICY(
    Codel, "codel",
    "Controlled delay: while the queuing delay stays too high, drops packets at the head of the queue at an "
    "increasing rate.",
    "K. Nichols, V. Jacobson, A. McGregor and J. Iyengar, \"Controlled Delay Active Queue Management\"")

}  // namespace
}  // namespace litebed::handlers
