// A packet's way through a router: iqueue, the chain, the bypass handler, then equeue or cqueue.
#include "srouter/engine/forwarder.hpp"

#include <algorithm>

namespace litebed::srouter {

void Routers::on_arrival(PacketEvent* flight) {
  links_.arrived(static_cast<LinkId>(flight->tag), *flight);
  ++flight->hops;
  if (node_->has_queues && node_->extras->iqueue) [[unlikely]] {
    return node_->extras->iqueue->offer(flight,
                                        [this](PacketEvent* next, Time at) { after_iqueue(next, at); });
  }
  run_chain(flight, 0);
}

void Routers::on_iqueue_free() {
  node_->extras->iqueue->serve([this](PacketEvent* next, Time at) { after_iqueue(next, at); });
}

void Routers::after_iqueue(PacketEvent* flight, Time received_at) {
  flight->position = 0;
  scheduler_.schedule(flight, EventType::chain, received_at + scenario_.routers[id_].processing, id_);
}

void Routers::run_chain(PacketEvent* flight, std::size_t first_position) {
  if (!node_->up) [[unlikely]] {
    return drop(flight, RouterDrop::router_down);
  }
  for (std::size_t position = first_position; position < node_->chain_length; ++position) {
    offered_ = flight;
    const Verdict verdict = enter_handler(position).on_packet(*flight, *this);
    offered_ = nullptr;
    if (flight->custody == PacketEvent::Custody::resumed) [[unlikely]] {
      if (verdict != Verdict::hold)
        throw std::logic_error("it resumed a packet, but did not return Verdict::hold");
      return active_part.leave();
    }
    if (verdict != Verdict::pass) return end_with(verdict, flight);
    check(*flight);
    active_part.leave();
  }
  bypass(flight);
}

void Routers::on_verdict(PacketEvent* flight) {
  flight->custody = PacketEvent::Custody::engine;
  const auto verdict = static_cast<Verdict>(flight->tag);
  enter_handler(flight->position);
  if (verdict != Verdict::pass) return end_with(verdict, flight);
  check(*flight);
  active_part.leave();
  run_chain(flight, flight->position + 1U);
}

void Routers::end_with(Verdict verdict, PacketEvent* flight) {
  if (verdict == Verdict::answer) return answer(flight, position_);
  active_part.leave();
  if (verdict != Verdict::hold) return drop(flight, RouterDrop::handler);
  flight->custody = PacketEvent::Custody::handler;
  ++node_->held;
  flight->router = id_;
  flight->position = position_;
}

void Routers::answer(PacketEvent* flight, std::uint16_t answered_by) {
  if (flight->kind != PacketKind::request) throw std::logic_error("only a request can be answered");
  if (flight->object >= scenario_.objects.objects())
    throw std::logic_error("a request is for no known object");
  flight->kind = PacketKind::response;
  flight->destination = flight->source;
  flight->source = id_;
  flight->previous_hop = kNoRouter;
  flight->next_hop = kNoRouter;
  flight->searching = false;
  flight->size = scenario_.objects.size(flight->object);
  flight->transit.request_hops = std::exchange(flight->hops, 0);
  flight->transit.answered_by = answered_by;
  check(*flight);
  active_part.leave();
  run_chain(flight, 0);
}

void Routers::check_addresses(const Packet& packet) const {
  if (packet.destination >= graph_.routers()) throw std::logic_error("a packet's destination is no router");
  static_cast<void>(link_to(packet.next_hop));
}

void Routers::bypass(PacketEvent* flight) {
  if (flight->next_hop != kNoRouter) {
    // A response that is led off its path follows the routes from there.
    if (flight->kind == PacketKind::response) flight->path.clear();
    flight->transit.diverted = true;
    return forward(flight, link_to(std::exchange(flight->next_hop, kNoRouter)));
  }
  if (flight->kind == PacketKind::response && !flight->path.empty()) {
    const LinkId came_by = flight->path.back().link;
    if (came_by >= graph_.links() || graph_.to(came_by) != id_) [[unlikely]] {
      throw std::logic_error("a handler has changed a response's path into one that does not pass router " +
                             vid());
    }
    flight->path.pop_back();
    if (clients_ != nullptr) clients_->prefetch(*flight);
    return forward(flight, reverse(came_by));
  }
  if (flight->destination != id_) {
    if (flight->destination != flight->transit.origin) flight->transit.diverted = true;
    const LinkId link = pick_route(id_, flight->destination);
    return link == kNoLink ? drop(flight, RouterDrop::no_route) : forward(flight, link);
  }

  if (flight->kind == PacketKind::data) return deliver_to_application(flight);
  if (flight->kind == PacketKind::request) return ask_origin(flight);
  if (flight->kind == PacketKind::response && clients_ != nullptr) clients_->on_response(*flight);
  scheduler_.destroy(flight);
}

void Routers::ask_origin(PacketEvent* flight) {
  if (flight->object >= scenario_.objects.objects()) return drop(flight, RouterDrop::no_receiver);
  const auto origins = scenario_.objects.origins_of(flight->object);
  if (std::find(origins.begin(), origins.end(), id_) == origins.end())
    return drop(flight, RouterDrop::no_receiver);
  if (!scenario_.workload || scenario_.workload->mean_service == Time::zero()) return on_service(flight);
  Time service = scenario_.workload->mean_service;
  if (extras().services++ == 0) extras().first_service = now_;
  extras().last_service = now_;
  if (!scenario_.workload->constant_service) {
    service = from_seconds(to_seconds(service) *
                           Random(scenario_.seed, extras().services << 24 | id_, "origin").exponential(1));
  }
  extras().busy_until = std::min(std::max(extras().busy_until, now_) + service, kNever / 2);
  scheduler_.schedule(flight, EventType::service, extras().busy_until, id_);
}

LinkId Routers::pick_route(RouterId from, RouterId destination) {
  const std::span<const LinkId> choices = routes_.between(from, destination).next;
  if (choices.size() == 1) return choices.front();
  return choices.empty() ? kNoLink : choices[node_->multipath.below(choices.size())];
}

void Routers::forward(PacketEvent* flight, LinkId link) {
  if (flight->hops >= hop_limit()) [[unlikely]] {
    return drop(flight, RouterDrop::hop_limit);
  }
  if (flight->kind == PacketKind::request) flight->path.push_back({id_, link});
  flight->previous_hop = id_;
  if (node_->has_queues && node_->extras->equeue) [[unlikely]] {
    flight->tag = link;
    return node_->extras->equeue->offer(flight,
                                        [this](PacketEvent* next, Time at) { after_equeue(next, at); });
  }
  links_.send(link, flight);
}

void Routers::on_equeue_free() {
  node_->extras->equeue->serve([this](PacketEvent* next, Time at) { after_equeue(next, at); });
}

void Routers::after_equeue(PacketEvent* flight, Time sent_at) {
  scheduler_.schedule(flight, EventType::departure, sent_at, id_);
}

void Routers::deliver_to_application(PacketEvent* flight) {
  Instance* instance = find_instance(flight->transit.application);
  if (instance == nullptr) instance = find_stand_in(flight->transit.application);
  if (instance == nullptr) return drop(flight, RouterDrop::no_receiver);
  if (instance->started && enter_application(*instance).ready_to_receive()) {
    deliveries_.at(now_) += {1, flight->size.count};
    instance->application->on_receive(*flight, *this);
    scheduler_.destroy(flight);
    return leave_application();
  }
  active_part.leave();
  instance_ = nullptr;
  if (extras().cqueue_packets >= scenario_.routers[id_].cqueue_packets)
    return drop(flight, RouterDrop::cqueue);
  // It has left the network, and an application that never reads it must not keep the run going.
  if (std::exchange(flight->holds_run, false)) scheduler_.close_work();
  deliveries_.at(now_) += {1, flight->size.count};
  ++extras().cqueue_packets;
  instance->cqueue.push_back(flight);
}

Application& Routers::enter_application(Instance& instance) {
  instance_ = &instance;
  active_part.enter(Application::kKind, scenario_.applications[instance.entry].name);
  return *instance.application;
}

void Routers::leave_application() {
  while (!instance_->cqueue.empty() && instance_->application->ready_to_receive()) {
    PacketEvent* flight = instance_->cqueue.front();
    instance_->cqueue.pop_front();
    --extras().cqueue_packets;
    instance_->application->on_receive(*flight, *this);
    scheduler_.destroy(flight);
  }
  instance_ = nullptr;
  active_part.leave();
}

void Routers::drop(PacketEvent* flight, RouterDrop cause) {
  ++extras().dropped[cause];
  scheduler_.destroy(flight);
}

Routers::Extras& Routers::extras() {
  if (!node_->extras) node_->extras = std::make_unique<Extras>();
  return *node_->extras;
}

Routers::Instance* Routers::find_stand_in(std::size_t entry) {
  const auto& entries = scenario_.applications;
  for (const auto& instance : extras().applications) {
    if (entry < entries.size() && instance->application->serves_other_entries() &&
        entries[instance->entry].factory.name == entries[entry].factory.name && instance->started) {
      return instance.get();
    }
  }
  return nullptr;
}

Routers::Instance* Routers::find_instance(std::size_t entry) {
  for (const auto& instance : extras().applications) {
    if (instance->entry == entry) return instance.get();
  }
  return nullptr;
}

}  // namespace litebed::srouter
