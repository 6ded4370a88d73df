// How routers are saved on one host, and loaded into their newly built twins on another.
#include "srouter/engine/forwarder.hpp"

namespace litebed::srouter {

void Routers::transfer(State& state, const std::vector<Event*>& events) {
  // Entering a router sets the time, but no router acts here, and the last one to act decides the run's end.
  Time latest = now_;
  state.entrust_packets_to(this);
  for (RouterId router = 0; router < graph_.routers(); ++router) {
    if (!boundary_.is_local(router)) continue;
    enter(router);
    transfer_router(state);
  }
  state.entrust_packets_to(nullptr);

  std::vector<Counter> counters;
  for (const auto& [hash, counter] : counters_) counters.push_back(counter);
  state(counters, handler_timers_stopped_, origin_served_, deliveries_, latest);
  now_ = latest;
  if (!state.loading()) return;
  counters_.clear();
  for (const Counter& counter : counters) counters_.emplace(Name::of(counter.name).hash(), counter);
  timers_.clear();
  for (Event* event : events) {
    if (event->type == EventType::handler_timer || event->type == EventType::application_timer) {
      timers_.emplace(event->order, event);
    }
  }
}

void Routers::transfer_router(State& state) {
  bool has_extras = node_->extras != nullptr;
  state(node_->next_order, node_->lookups, node_->multipath, node_->held, node_->up, has_extras);
  held_transferred_ = 0;
  for (std::size_t position = 0; position < chain_length(); ++position) {
    state(steps_[node_->first_step + position].random);
    transfer_part(state, enter_handler(position));
  }
  if (held_transferred_ != node_->held)
    throw Pinned("a handler at router " + vid() + " holds packets that it does not save");
  if (!has_extras) return;

  Extras& more = extras();
  state(more.cqueue_packets, more.dropped, more.busy_until, more.services, more.first_service,
        more.last_service);
  if (more.iqueue) state(*more.iqueue);
  if (more.equeue) state(*more.equeue);
  for (const auto& instance : more.applications) {
    state(instance->random, instance->started);
    scheduler_.transfer_packets(state, instance->cqueue);
    active_part.enter(Application::kKind, scenario_.applications[instance->entry].name);
    for (const Watch& watch : watches_) {
      if (watch.router == id_ && watch.application == instance->entry)
        refuse_to_move("talks to the outside world");
    }
    transfer_part(state, *instance->application);
  }
}

void Routers::transfer_held(State& state, Packet*& held) {
  bool present = held != nullptr;
  state(present);
  PacketEvent* flight = present && !state.loading() ? static_cast<PacketEvent*>(held) : nullptr;
  if (flight != nullptr && flight->custody != PacketEvent::Custody::handler)
    refuse_to_move("saves a packet that it does not hold");
  if (present) {
    scheduler_.transfer_packet(state, flight);
    ++held_transferred_;
  }
  held = flight;
}

}  // namespace litebed::srouter
