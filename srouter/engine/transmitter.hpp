#pragma once

#include <deque>
#include <utility>

#include <litebed/queue.hpp>

#include "srouter/events/event_scheduler.hpp"
#include "srouter/network/settings.hpp"

namespace litebed::srouter {

/// A queue with a server that transmits one packet at a time. It serves as a link's queue, and as a router's
/// iqueue and equeue.
///
/// A packet that finds the server idle needs no event. Otherwise `free_event` is scheduled, and its owner
/// then calls serve(). Both offer() and serve() hand each packet that gets its turn to `transmit(packet,
/// sent_at)`.
class Transmitter final : public Queue {
 public:
  /// The event to schedule for the time when the server is free again.
  struct FreeEvent {
    EventType type;
    RouterId router;
    std::uint64_t tag;
  };

  struct Drops {
    std::uint64_t full = 0;
    std::uint64_t policy = 0;
  };

  Transmitter(EventScheduler& scheduler, FreeEvent free_event, Random random)
      : scheduler_(scheduler), free_event_(free_event), random_(random) {}

  /// Waiting packets stay, even beyond a smaller limit. No packet takes less than `least_service`.
  void configure(const Bandwidth& bandwidth, const QueueSettings& queue, Time least_service = {});

  template <class Transmit>
  void offer(PacketEvent* packet, Transmit transmit) {
    if (policy_ == nullptr && count_ == 0 && free_at_ <= now()) [[likely]] {
      transmit(packet, occupy(packet->size));
    } else if (enqueue(packet)) {
      drain(transmit);
    }
  }

  template <class Transmit>
  void serve(Transmit transmit) {
    free_event_scheduled_ = false;
    drain(transmit);
  }

  /// Destroys the waiting packets, and returns how many they were. `cause` is for the tracer.
  std::size_t flush(const char* cause);
  /// It has to be configured as the saved one was.
  void transfer(State& state);
  [[nodiscard]] const Drops& drops() const { return drops_; }

  [[nodiscard]] Time now() const override { return scheduler_.now(); }
  [[nodiscard]] std::size_t packets() const override { return count_; }
  [[nodiscard]] Bytes bytes() const override { return bytes_; }
  [[nodiscard]] std::size_t limit() const override { return limit_; }
  [[nodiscard]] Bytes byte_limit() const override { return byte_limit_; }
  [[nodiscard]] const Packet& at(std::size_t position) const override;
  [[nodiscard]] Time idle_time() const override { return std::max(now() - free_at_, Time::zero()); }
  [[nodiscard]] Time service_time() const override { return service_time_; }
  Random& random() override { return random_; }

 private:
  template <class Transmit>
  void drain(Transmit transmit) {
    while (!free_event_scheduled_ && count_ > 0) {
      if (free_at_ > now()) {
        scheduler_.schedule_new(free_event_.type, free_at_, free_event_.router, free_event_.tag);
        free_event_scheduled_ = true;
      } else if (PacketEvent* packet = dequeue()) {
        transmit(packet, occupy(packet->size));
      }
    }
  }

  /// Returns when the packet's last bit is out.
  [[gnu::always_inline]] Time occupy(Bytes size) {
    Time sending{};
    if (trace_ != nullptr && trace_->steps.empty()) [[unlikely]] {
      sending = follow_trace(size) - now();
    } else {
      // The fraction of a nanosecond is carried over, or fast links would run at the wrong rate.
      const double exact =
          carry_ + (trace_ == nullptr ? static_cast<double>(size.count) * nanoseconds_per_byte_
                                      : trace_->sending_time(now(), size));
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
  [[nodiscard]] PacketTracer::Place place() const;
  /// "link", "iqueue" or "equeue".
  [[nodiscard]] const char* name() const;
  void drop(PacketEvent* packet, bool is_full);
  [[nodiscard]] bool has_room_for(Bytes size) const {
    return count_ < limit_ && bytes_.count + size.count <= byte_limit_.count;
  }
  /// Drops the waiting packets that the policy gives up for this one.
  void make_room_for(const Packet& packet);
  /// Removes the packet at a position that the policy has chosen.
  PacketEvent* take_out(std::size_t position);
  /// False if the packet was dropped.
  bool enqueue(PacketEvent* packet);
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
  Bytes byte_limit_;
  const PartFactory<QueuePolicy>* factory_ = nullptr;
  bool free_event_scheduled_ = false;
  FreeEvent free_event_;
  Random random_;
  Drops drops_;
  std::uint64_t next_opportunity_ = 0;
  Time last_opportunity_{-1};
  std::uint64_t unspent_bytes_ = 0;
};

}  // namespace litebed::srouter
