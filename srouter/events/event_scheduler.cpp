#include "srouter/events/event_scheduler.hpp"

#include <algorithm>
#include <span>

namespace litebed::srouter {
namespace {

void transfer_header(State& state, Event& event) {
  state(event.due, event.order, event.tag, event.router, event.position, event.type);
}

}  // namespace

void EventScheduler::transfer_packet(State& state, PacketEvent*& packet) {
  if (state.loading()) packet = packets_.take();
  transfer_header(state, *packet);
  state(packet->owner, packet->keeps_run_alive, packet->queued_at, static_cast<Packet&>(*packet));
}

void EventScheduler::transfer_packets(State& state, std::deque<PacketEvent*>& packets) {
  std::size_t count = packets.size();
  state(count);
  packets.resize(count);
  for (PacketEvent*& packet : packets) transfer_packet(state, packet);
}

std::vector<Event*> EventScheduler::transfer_events(State& state,
                                                    const std::function<bool(const Event&)>& selected) {
  std::vector<Event*> events = queue_.take_all();
  auto count = static_cast<std::size_t>(
      std::partition(events.begin(), events.end(), [&](const Event* event) { return selected(*event); }) -
      events.begin());
  state(now_, count);
  if (state.loading()) events.resize(count);
  for (Event*& event : std::span(events).first(count)) {
    bool is_packet = !state.loading() && carries_packet(event->type);
    state(is_packet);
    if (is_packet) {
      PacketEvent* packet = state.loading() ? nullptr : static_cast<PacketEvent*>(event);
      transfer_packet(state, packet);
      event = packet;
    } else {
      if (state.loading()) event = events_.take();
      transfer_header(state, *event);
    }
  }
  for (Event* event : events) queue_.push(event);
  return events;
}

}  // namespace litebed::srouter
