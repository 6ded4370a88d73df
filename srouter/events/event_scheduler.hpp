#pragma once

#include <deque>

#include "srouter/events/event_pool.hpp"
#include "srouter/events/event_queue.hpp"

namespace litebed::srouter {

/// A partition's time, its future events and its packets.
///
/// It also counts the work that keeps a run going: requests, applications' timers, and packets other than
/// control. Work may be opened in one partition and closed in another.
class EventScheduler {
 public:
  explicit EventScheduler(Bytes most_memory) : memory_(most_memory) {}

  EventMemory& memory() { return memory_; }
  [[nodiscard]] Time now() const { return now_; }
  void advance(Time now) { now_ = now; }
  EventQueue& queue() { return queue_; }
  [[nodiscard]] const EventQueue& queue() const { return queue_; }

  /// What is scheduled from now on is numbered by this counter, which is the acting router's.
  void number_by(std::uint64_t& counter) { counter_ = &counter; }

  void stamp(Event* event, EventType type, Time due, RouterId router) {
    event->type = type;
    event->due = due;
    event->router = router;
    event->order = (*counter_)++;
  }

  void schedule(Event* event, EventType type, Time due, RouterId router) {
    stamp(event, type, due, router);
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
    *event = {.due = due, .order = order, .tag = tag, .type = type};
    queue_.push(event);
  }

  void release(Event* event) { events_.give_back(event); }

  /// The packet's contents are left over from its last use.
  PacketEvent* new_packet(bool holds_run) {
    PacketEvent* flight = flights_.take();
    flight->holds_run = holds_run;
    opened_ += holds_run ? 1U : 0U;
    return flight;
  }

  void destroy(PacketEvent* flight) {
    closed_ += flight->holds_run ? 1U : 0U;
    flights_.give_back(flight);
  }

  /// For packets that come from or go to another partition, and so neither open nor close work.
  Pool<PacketEvent>& flights() { return flights_; }

  void open_work() { ++opened_; }
  void close_work() { ++closed_; }
  [[nodiscard]] std::uint64_t opened() const { return opened_; }
  [[nodiscard]] std::uint64_t closed() const { return closed_; }

  /// For packets that wait outside the queue of events. Loading makes new ones.
  void transfer_packet(State& state, PacketEvent*& flight);
  void transfer_packets(State& state, std::deque<PacketEvent*>& flights);
  /// Saves the time and the future events, or replaces them. Returns the events.
  std::vector<Event*> transfer_events(State& state);

 private:
  Time now_{};
  std::uint64_t* counter_ = nullptr;
  std::uint64_t opened_ = 0;
  std::uint64_t closed_ = 0;
  EventMemory memory_;
  Pool<PacketEvent> flights_{memory_};
  Pool<Event> events_{memory_};
  EventQueue queue_;
};

}  // namespace litebed::srouter
