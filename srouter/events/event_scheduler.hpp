#pragma once

#include <deque>
#include <functional>

#include "srouter/events/event_pool.hpp"
#include "srouter/events/event_queue.hpp"
#include "srouter/events/packet_tracer.hpp"

namespace litebed::srouter {

/// A partition's emulated time and its future events. It owns all events and packets, in pools.
///
/// It also counts the outstanding work: open requests, applications' timers, and packets other than control
/// packets. Work may be opened in one partition and closed in another. A run ends when, over all partitions,
/// as much has been closed as opened.
class EventScheduler {
 public:
  explicit EventScheduler(Bytes most_memory, PacketTracer* tracer = nullptr)
      : tracer_(tracer), memory_(most_memory) {}

  /// Null unless the run is being explained.
  [[nodiscard]] PacketTracer* tracer() const { return tracer_; }
  EventMemory& memory() { return memory_; }
  [[nodiscard]] Time now() const { return now_; }
  void advance(Time now) { now_ = now; }
  EventQueue& queue() { return queue_; }
  [[nodiscard]] const EventQueue& queue() const { return queue_; }

  /// From now on, events take their `order` from this counter, which is the current router's.
  void use_sequence_counter(std::uint64_t& counter) { counter_ = &counter; }

  /// Fills in an event without queuing it, since it may be for another partition.
  void prepare(Event* event, EventType type, Time due, RouterId router) {
    event->type = type;
    event->due = due;
    event->router = router;
    event->order = (*counter_)++;
  }

  void schedule(Event* event, EventType type, Time due, RouterId router) {
    prepare(event, type, due, router);
    queue_.push(event);
  }

  Event* schedule_new(EventType type, Time due, RouterId router, std::uint64_t tag) {
    Event* event = events_.take();
    event->tag = tag;
    schedule(event, type, due, router);
    return event;
  }

  /// For events whose order does not come from a router.
  void schedule_fixed(EventType type, Time due, std::uint64_t order, std::uint64_t tag) {
    Event* event = events_.take();
    event->due = due;
    event->order = order;
    event->tag = tag;
    event->router = kNoRouter;
    event->position = 0;
    event->type = type;
    queue_.push(event);
  }

  void release(Event* event) { events_.release(event); }

  /// The packet's contents are left over from its last use.
  PacketEvent* new_packet(bool keeps_run_alive) {
    PacketEvent* packet = packets_.take();
    packet->keeps_run_alive = keeps_run_alive;
    opened_ += keeps_run_alive ? 1U : 0U;
    return packet;
  }

  void destroy(PacketEvent* packet) {
    closed_ += packet->keeps_run_alive ? 1U : 0U;
    packets_.release(packet);
  }

  /// For packets that come from or go to another partition, and so neither open nor close work.
  EventPool<PacketEvent>& packets() { return packets_; }

  void open_work() { ++opened_; }
  void close_work() { ++closed_; }
  [[nodiscard]] std::uint64_t opened() const { return opened_; }
  [[nodiscard]] std::uint64_t closed() const { return closed_; }

  /// For packets that wait outside the queue of events. Loading makes new ones.
  void transfer_packet(State& state, PacketEvent*& packet);
  void transfer_packets(State& state, std::deque<PacketEvent*>& packets);
  /// Saves the time and the future events that `selected` accepts, or replaces all. Returns all events.
  std::vector<Event*> transfer_events(State& state, const std::function<bool(const Event&)>& selected);
  void transfer_work(State& state) { state(opened_, closed_); }
  void forget_work() { opened_ = closed_ = 0; }

 private:
  Time now_{};
  std::uint64_t* counter_ = nullptr;
  std::uint64_t opened_ = 0;
  std::uint64_t closed_ = 0;
  PacketTracer* tracer_;
  EventMemory memory_;
  EventPool<PacketEvent> packets_{memory_};
  EventPool<Event> events_{memory_};
  EventQueue queue_;
};

}  // namespace litebed::srouter
