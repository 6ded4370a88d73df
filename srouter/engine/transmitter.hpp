#pragma once

#include <deque>
#include <utility>

#include <litebed/queue.hpp>

#include "srouter/events/event_scheduler.hpp"
#include "srouter/network/settings.hpp"

namespace litebed::srouter {

/// A queue in front of something that takes one packet at a time: a link, or a router's way in or out.
///
/// A packet that finds it free costs no event. Otherwise `wake_up` is scheduled, and its owner then calls
/// serve(). Both offer() and serve() hand each packet that gets its turn to `launch(flight, sent_at)`.
class Transmitter final : public Queue {
 public:
  struct WakeUp {
    EventType type;
    RouterId router;
    std::uint64_t tag;
  };

  struct Drops {
    std::uint64_t full = 0;
    std::uint64_t policy = 0;
  };

  Transmitter(EventScheduler& scheduler, WakeUp wake_up, Random random)
      : scheduler_(scheduler), wake_up_(wake_up), random_(random) {}

  /// Waiting packets stay, even beyond a smaller limit. No packet takes less than `least_service`.
  void configure(const Bandwidth& bandwidth, const QueueSettings& queue, Time least_service = {});

  template <class Launch>
  void offer(PacketEvent* flight, Launch launch) {
    if (policy_ == nullptr && count_ == 0 && free_at_ <= now()) [[likely]] {
      launch(flight, occupy(flight->size));
    } else if (enqueue(flight)) {
      drain(launch);
    }
  }

  template <class Launch>
  void serve(Launch launch) {
    awaiting_wake_up_ = false;
    drain(launch);
  }

  /// Destroys the waiting packets, and returns how many they were.
  std::size_t flush();
  /// It has to be configured as the saved one was.
  void transfer(State& state);
  [[nodiscard]] const Drops& drops() const { return drops_; }

  [[nodiscard]] Time now() const override { return scheduler_.now(); }
  [[nodiscard]] std::size_t packets() const override { return count_; }
  [[nodiscard]] Bytes bytes() const override { return bytes_; }
  [[nodiscard]] std::size_t limit() const override { return limit_; }
  [[nodiscard]] const Packet& at(std::size_t position) const override;
  [[nodiscard]] Time idle_time() const override { return std::max(now() - free_at_, Time::zero()); }
  [[nodiscard]] Time service_time() const override { return service_time_; }
  Random& random() override { return random_; }

 private:
  template <class Launch>
  void drain(Launch launch) {
    while (!awaiting_wake_up_ && count_ > 0) {
      if (free_at_ > now()) {
        scheduler_.schedule_new(wake_up_.type, free_at_, wake_up_.router, wake_up_.tag);
        awaiting_wake_up_ = true;
      } else if (PacketEvent* flight = dequeue()) {
        launch(flight, occupy(flight->size));
      }
    }
  }

  /// Returns when the packet's last bit is out.
  Time occupy(Bytes size) {
    Time sending{};
    if (trace_ != nullptr) [[unlikely]] {
      sending = follow_trace(size) - now();
    } else {
      // The fraction of a nanosecond is carried over, or fast links would run at the wrong rate.
      const double exact = static_cast<double>(size.count) * nanoseconds_per_byte_ + carry_;
      if (exact > kLongestSending) [[unlikely]] {
        throw std::runtime_error("a packet would take years to send");
      }
      sending = Time(static_cast<Time::rep>(exact));
      carry_ = exact - static_cast<double>(sending.count());
    }
    service_time_ = std::max(sending, least_service_);
    free_at_ = now() + service_time_;
    return now() + sending;
  }

  static constexpr double kLongestSending = 1e17;

  Time follow_trace(Bytes size);
  /// False if the packet was dropped.
  bool enqueue(PacketEvent* flight);
  /// Null if the packet was dropped.
  PacketEvent* dequeue();

  EventScheduler& scheduler_;
  Time free_at_{};
  Time least_service_{};
  Time service_time_{};
  double nanoseconds_per_byte_ = 0;
  double carry_ = 0;
  std::size_t count_ = 0;
  std::unique_ptr<QueuePolicy> policy_;
  const CapacityTrace* trace_ = nullptr;

  /// Made when first needed: an empty deque is large, and most links never queue.
  std::unique_ptr<std::deque<PacketEvent*>> waiting_;
  Bytes bytes_;
  std::size_t limit_ = 0;
  const PartFactory<QueuePolicy>* recipe_ = nullptr;
  bool awaiting_wake_up_ = false;
  WakeUp wake_up_;
  Random random_;
  Drops drops_;
  std::uint64_t next_chance_ = 0;
  Time last_chance_{-1};
  std::uint64_t unspent_bytes_ = 0;
};

}  // namespace litebed::srouter
