#include "srouter/clock/real_clock.hpp"

#include <algorithm>
#include <cmath>
#include <thread>

#include "srouter/clock/real_time_sync.hpp"

namespace litebed::srouter {
namespace {

using namespace std::chrono_literals;

/// Estimates by how much the system oversleeps: about the 90th percentile.
class SleepOvershoot {
 public:
  [[nodiscard]] Time margin() const { return margin_; }
  void observe(Time overshoot) {
    margin_ = std::clamp<Time>(margin_ + (overshoot > margin_ ? 9us : -1us), 20us, 300us);
  }

 private:
  Time margin_ = 150us;
};

/// The event loop of run_on_real_clock. It never runs an event early, and a late event does not delay the due
/// times of later ones.
class RealClock {
 public:
  RealClock(Partition& partition, Exchange& exchange, const RealClockOptions& options, ClockState& state)
      : partition_(partition),
        exchange_(exchange),
        options_(options),
        state_(state),
        sync_(partition, exchange, state),
        scale_(options.time_scale),
        // Only applications can read the wall clock, so only they notice a sleep's small lateness.
        spins_(options.may_spin && !partition.scenario().applications.empty()),
        send_by_(exchange.partitions(), kNever) {
    partition.set_wall_clock([this] { return emulated(sync_.elapsed()); });
  }

  void run() {
    state_.resume(sync_.open(), emulated(state_.mark));
    const Time duration = on_wall(partition_.scenario().duration);
    while (sync_.is_running()) {
      const Time now = run_due_events();
      const Time next_due = on_wall(partition_.next_due());
      send_batches(now, next_due);
      // An event that is nearly due goes before the messages, but messages wait at most 50 us.
      if (next_due > now + 2us || now > polled_at_ + 50us) {
        sync_.poll(now, now >= duration);
        polled_at_ = now;
        if (now >= next_lateness_check_) check_lateness(now);
        const bool has_more = options_.interlude && options_.interlude();
        if (sync_.is_running()) wait(has_more ? now : sync_.next_send());
      }
    }
    sync_.close();
  }

 private:
  [[nodiscard]] Time on_wall(Time time) const {
    if (scale_ == 1 || time == kNever) return time;
    const double scaled = std::ceil(static_cast<double>(time.count()) * scale_);
    return scaled < 4e18 ? Time(static_cast<Time::rep>(scaled)) : kNever / 2;
  }

  [[nodiscard]] Time emulated(Time wall) const {
    return scale_ == 1 ? wall : Time(static_cast<Time::rep>(static_cast<double>(wall.count()) / scale_));
  }

  /// Returns the time. It stops after a while even if more is due, so that messages get through.
  ///
  /// Reading the clock takes as long as forwarding a packet, so a few events that are all due run between two
  /// readings. Those after the first count as if they had begun at the second, which overstates their
  /// lateness.
  Time run_due_events() {
    std::array<Time, 8> dues{};
    Time now = sync_.elapsed();
    for (const Time stop_at = now + 50us; now < stop_at;) {
      std::size_t count = 0;
      while (count < dues.size() && (dues[count] = on_wall(partition_.next_due())) <= now) {
        partition_.run_next();
        ++count;
      }
      if (count == 0) break;
      count_lateness(now - dues[0]);
      now = sync_.elapsed();
      for (const Time due : std::span(dues).first(count).subspan(1)) count_lateness(now - due);
    }
    return now;
  }

  void count_lateness(Time on_the_wall) {
    const Time lateness = emulated(on_the_wall);
    state_.lateness.add(lateness);
    ++recent_events_;
    recently_late_ += lateness > options_.tolerance ? 1U : 0U;
  }

  /// A batch waits for more packets for a quarter of its first packet's slack.
  void send_batches(Time now, Time next_due) {
    constexpr std::size_t kFullBatch = 64 << 10;
    for (PartitionId peer = 0; peer < partitions_; ++peer) {
      const PartitionBoundary::Batch& batch = partition_.boundary().batch_for(peer);
      if (batch.bytes.empty()) continue;
      const Time hold_time = std::min<Time>((on_wall(batch.earliest_due) - now) / 4, 250us);
      send_by_[peer] = std::min(send_by_[peer], now + hold_time);
      if (std::max(now, next_due) < send_by_[peer] && batch.bytes.size() < kFullBatch) continue;
      sync_.send_batch(peer);
      send_by_[peer] = kNever;
    }
  }

  void check_lateness(Time now) {
    partition_.report_progress();
    if (options_.on_lateness_check) options_.on_lateness_check(100 * recently_late_ > recent_events_);
    recent_events_ = recently_late_ = 0;
    next_lateness_check_ = now + 500ms;
  }

  void wait(Time until) {
    const Time now = sync_.elapsed();
    const Time due = on_wall(partition_.next_due());
    const Time wake_for_event = spins_ && due != kNever ? due - overshoot_.margin() : due;
    const Time wake = std::min(wake_for_event, until);

    descriptors_.clear();
    for (const Watch& watch : partition_.watches()) descriptors_.push_back(watch.descriptor);
    if (wake <= now && descriptors_.empty()) {
      // The transport's thread may be waiting for this core.
      if (partitions_ > 1 && (due > now + 2us || now > yielded_at_ + 100us)) {
        yielded_at_ = now;
        std::this_thread::yield();
      }
      return;
    }
    const std::vector<int> readable = exchange_.wait(std::max(wake - now, Time::zero()), descriptors_);
    const Time awake = sync_.elapsed();
    if (wake > now && awake >= wake) overshoot_.observe(awake - wake);
    for (const int descriptor : readable) {
      partition_.on_readable(descriptor, emulated(awake));
    }
  }

  Partition& partition_;
  Exchange& exchange_;
  const RealClockOptions& options_;
  ClockState& state_;
  RealTimeSync sync_;
  double scale_;
  bool spins_;
  SleepOvershoot overshoot_;
  Time polled_at_ = -kNever;
  Time yielded_at_{};
  PartitionId partitions_ = exchange_.partitions();
  std::vector<Time> send_by_;
  std::vector<int> descriptors_;
  Time next_lateness_check_{};
  std::uint64_t recent_events_ = 0;
  std::uint64_t recently_late_ = 0;
};

}  // namespace

void run_on_real_clock(Partition& partition, Exchange& exchange, const RealClockOptions& options,
                       ClockState& state) {
  RealClock(partition, exchange, options, state).run();
}

}  // namespace litebed::srouter
