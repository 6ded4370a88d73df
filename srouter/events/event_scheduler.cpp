#include "srouter/events/event_scheduler.hpp"

namespace litebed::srouter {
namespace {

void transfer_bare(State& state, Event& event) {
  state(event.due, event.order, event.tag, event.router, event.position, event.type);
}

}  // namespace

void EventScheduler::transfer_packet(State& state, PacketEvent*& flight) {
  if (state.loading()) flight = flights_.take();
  transfer_bare(state, *flight);
  state(flight->custody, flight->holds_run, flight->queued_at, static_cast<Packet&>(*flight));
}

void EventScheduler::transfer_packets(State& state, std::deque<PacketEvent*>& flights) {
  std::size_t count = flights.size();
  state(count);
  flights.resize(count);
  for (PacketEvent*& flight : flights) transfer_packet(state, flight);
}

std::vector<Event*> EventScheduler::transfer_events(State& state) {
  std::vector<Event*> events = queue_.take_all();
  std::size_t count = events.size();
  state(now_, opened_, closed_, count);
  events.resize(count);
  for (Event*& event : events) {
    bool is_packet = !state.loading() && carries_packet(event->type);
    state(is_packet);
    if (is_packet) {
      PacketEvent* flight = state.loading() ? nullptr : static_cast<PacketEvent*>(event);
      transfer_packet(state, flight);
      event = flight;
    } else {
      if (state.loading()) event = events_.take();
      transfer_bare(state, *event);
    }
    queue_.push(event);
  }
  return events;
}

}  // namespace litebed::srouter
