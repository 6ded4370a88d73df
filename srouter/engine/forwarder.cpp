// A packet's path through an SRouter, from top to bottom. The stages have LiteLab's names.
//
//   link -> 1. iqueue -> 2. ihandlers -> 3. bypass -> 4. equeue -> link
//                           ^               |
//        client, application or handler     +-> 5. cqueue -> application; or the origin; or the client
#include "srouter/engine/forwarder.hpp"

#include "srouter/engine/ipv4.hpp"

namespace litebed::srouter {

// 1. The iqueue (ingress queue) limits the rate from all links together, and adds the processing time. Most
// routers have none.

void Forwarder::on_arrival(PacketEvent* packet) {
  links_.on_arrival(static_cast<LinkId>(packet->tag), *packet);
  ++packet->hops;
  if (const RouterQueues* queues = context_.state().queues.get(); queues != nullptr && queues->iqueue)
      [[unlikely]] {
    return queues->iqueue->offer(packet, [this](PacketEvent* next, Time at) { leave_iqueue(next, at); });
  }
  run_ihandlers(packet, 0);
}

void Forwarder::on_iqueue_free() {
  context_.state().queues->iqueue->serve([this](PacketEvent* next, Time at) { leave_iqueue(next, at); });
}

void Forwarder::leave_iqueue(PacketEvent* packet, Time received_at) {
  packet->position = 0;
  delay(packet, EventType::chain, received_at + scenario_.routers[context_.id()].processing, "processing");
}

// 2. The ihandlers are the router's chain, such as a cache and a search strategy. Each passes the packet on,
// drops, consumes or holds it, or answers or refuses it. call_handler() makes the handler the `active_part`,
// so that an exception names it until leave().

void Forwarder::run_ihandlers(PacketEvent* packet, std::size_t first_position) {
  if (!context_.state().plain) [[unlikely]] {
    return run_unusual_chain(packet, first_position);
  }
  run_chain<false>(packet, first_position);
}

[[gnu::noinline]] void Forwarder::run_unusual_chain(PacketEvent* packet, std::size_t first_position) {
  if (scheduler_.tracer() != nullptr && first_position == 0) scheduler_.tracer()->on_chain(*packet, context_);
  if (!context_.state().up) return drop(packet, RouterDrop::router_down);
  run_chain<true>(packet, first_position);
}

template <bool kTraced>
[[gnu::always_inline]] inline void Forwarder::run_chain(PacketEvent* packet, std::size_t first_position) {
  const RouterState& router = context_.state();
  for (std::size_t position = first_position; position < router.chain_length; ++position) {
    if constexpr (kTraced) scheduler_.tracer()->before_handler(*packet, context_, position);
    const Verdict verdict = context_.call_handler(position, packet);
    if constexpr (kTraced) scheduler_.tracer()->after_handler(*packet, context_, verdict);
    // The handler has called resume() from on_packet, so the packet is scheduled already.
    if (packet->owner == PacketEvent::Owner::resumed) [[unlikely]] {
      if (verdict != Verdict::hold)
        throw std::logic_error("it resumed a packet, but did not return Verdict::hold");
      return active_part.leave();
    }
    if (verdict != Verdict::pass) return apply_verdict(verdict, packet);
    context_.check_addresses(*packet);
    active_part.leave();
  }
  bypass(packet);
}

void Forwarder::on_resume(PacketEvent* packet) {
  packet->owner = PacketEvent::Owner::engine;
  if (routers_.predates_restart(*packet)) return drop(packet, RouterDrop::router_down);
  const auto verdict = static_cast<Verdict>(packet->tag);
  if (PacketTracer* tracer = scheduler_.tracer())
    tracer->on_resumed(*packet, context_, packet->position, verdict);
  context_.enter_handler(packet->position);
  if (verdict != Verdict::pass) return apply_verdict(verdict, packet);
  context_.check_addresses(*packet);
  active_part.leave();
  run_ihandlers(packet, packet->position + 1U);
}

void Forwarder::drop_held() {
  if (std::exchange(context_.state().held, 0) == 0) return;
  scheduler_.packets().for_each([this](PacketEvent& packet) {
    if (packet.owner != PacketEvent::Owner::handler || packet.router != context_.id()) return;
    packet.owner = PacketEvent::Owner::engine;
    drop(&packet, RouterDrop::router_down);
  });
}

void Forwarder::apply_verdict(Verdict verdict, PacketEvent* packet) {
  if (verdict == Verdict::answer) return answer(packet, context_.position());
  if (verdict == Verdict::refuse) return refuse(packet);
  active_part.leave();
  if (verdict == Verdict::consume) return scheduler_.destroy(packet);
  if (verdict != Verdict::hold) return drop(packet, RouterDrop::handler);
  packet->owner = PacketEvent::Owner::handler;
  packet->router = context_.id();
  packet->position = context_.position();
  ++context_.state().held;
}

void Forwarder::answer(PacketEvent* packet, std::uint16_t answered_by) {
  if (packet->kind != PacketKind::request) throw std::logic_error("only a request can be answered");
  if (packet->object >= scenario_.objects.objects())
    throw std::logic_error("a request is for no known object");
  packet->kind = PacketKind::response;
  packet->size = scenario_.objects.size(packet->object);
  if (answered_by == kAnsweredByOrigin) {
    packet->produced = context_.now();
  } else if (scenario_.objects.copies_age()) [[unlikely]] {
    check_age(*packet);
  }
  turn_back(packet, answered_by);
}

[[gnu::noinline]] void Forwarder::check_age(Packet& copy) {
  constexpr Time kRounding = std::chrono::microseconds(1);  // of a time that was kept in seconds
  const Objects& objects = scenario_.objects;
  if (copy.produced == kNever) {
    copy.produced = context_.now();
    routers_.warn(context_.id(),
                  "handler \"" + *active_part.part() +
                      "\" answers without setting the packet's `produced`, so its copies count as new: they "
                      "never expire, and are never stale_hits");
  }
  if (copy.produced < Time::zero() || copy.produced > context_.now() + kRounding)
    throw std::logic_error("a copy's `produced` is negative, or in the future");
  copy.transit.stale =
      objects.updates().changes_between(objects.whole_of(copy.object), copy.produced, context_.now());
}

// A refusal has the size of its request.
[[gnu::noinline]] void Forwarder::refuse(PacketEvent* packet) {
  if (packet->kind != PacketKind::request) throw std::logic_error("only a request can be refused");
  packet->kind = PacketKind::refusal;
  packet->set_field(detail::Transit::kRefusedDestination, packet->destination);
  turn_back(packet, context_.position());
}

// What was a request starts again at the top of this router's chain.
inline void Forwarder::turn_back(PacketEvent* packet, std::uint16_t answered_by) {
  packet->destination = packet->source;
  packet->source = context_.id();
  packet->previous_hop = kNoRouter;
  packet->next_hop = kNoRouter;
  packet->searching = false;
  packet->transit.request_hops = std::exchange(packet->hops, 0);
  packet->transit.answered_by = answered_by;
  context_.check_addresses(*packet);
  active_part.leave();
  run_ihandlers(packet, 0);
}

// 3. The bypass handler ends every chain, and decides where the packet goes next.

void Forwarder::bypass(PacketEvent* packet) {
  const RouterId here = context_.id();

  // A handler has chosen the next hop. A response that is led off its path follows the routes from there.
  if (packet->next_hop != kNoRouter) {
    if (packet->is_answer()) packet->path.clear();
    packet->transit.diverted = true;
    return enter_equeue(packet, context_.link_to(std::exchange(packet->next_hop, kNoRouter)));
  }

  // A response or refusal retraces the path of its request.
  if (packet->is_answer() && !packet->path.empty()) {
    const LinkId came_by = packet->path.back().link;
    if (came_by >= graph_.links() || graph_.to(came_by) != here) [[unlikely]] {
      throw std::logic_error("a handler has changed a response's path into one that does not pass router " +
                             context_.vid());
    }
    packet->path.pop_back();
    return enter_equeue(packet, reverse(came_by));
  }

  // Any other packet follows the routing table.
  if (packet->destination != here) {
    if (packet->destination != packet->transit.origin) packet->transit.diverted = true;
    if (context_.has_own_routes() || packet->transit.rerouted) [[unlikely]] {
      return follow_own_route(packet);
    }
    const LinkId link = context_.choose_link(here, packet->destination);
    return link == kNoLink ? drop(packet, RouterDrop::no_route) : enter_equeue(packet, link);
  }

  // It is at its destination.
  if (packet->kind == PacketKind::data) return enter_cqueue(packet);
  if (packet->kind == PacketKind::request) return ask_origin(packet);
  if (packet->is_answer() && clients_ != nullptr) clients_->on_response(*packet);
  scheduler_.destroy(packet);
}

// Routes that handlers set can have loops, as while a protocol converges. A request is dropped before it
// comes to a router for the second time, unless a strategy has led it around. Other packets have no path to
// tell by.
[[gnu::noinline]] void Forwarder::follow_own_route(PacketEvent* packet) {
  constexpr std::uint32_t kSpareHops = 64;
  const std::optional<LinkId> own = context_.own_link(packet->destination);
  const LinkId link = own ? *own : context_.choose_link(context_.id(), packet->destination);
  if (link == kNoLink) return drop(packet, RouterDrop::no_route);
  packet->transit.rerouted |= own.has_value();
  const auto is_next = [&](const Hop& hop) { return hop.router == graph_.to(link); };
  const bool loops = packet->kind == PacketKind::request
                         ? !packet->transit.diverted && std::ranges::any_of(packet->path, is_next)
                         : packet->hops >= kSpareHops + 2 * graph_.routers();
  loops && packet->transit.rerouted ? drop(packet, RouterDrop::hop_limit) : enter_equeue(packet, link);
}

// 4. The equeue (egress queue) limits the rate to all links together. Most routers have none. Links::send
// takes the packet from here.

void Forwarder::enter_equeue(PacketEvent* packet, LinkId link) {
  // A route has fewer hops than there are routers, and a search may add many. A packet beyond this limit is
  // in a loop.
  constexpr std::uint32_t kMostSearchHops = 65'535;
  if (packet->hops >= kMostSearchHops + 2 * graph_.routers()) [[unlikely]] {
    return drop(packet, RouterDrop::hop_limit);
  }
  if (packet->ipv4 && packet->previous_hop != kNoRouter && !lower_time_to_live(*packet)) [[unlikely]] {
    return expire(packet);
  }
  if (packet->kind == PacketKind::request) packet->path.push_back({context_.id(), link});
  packet->previous_hop = context_.id();
  if (const RouterQueues* queues = context_.state().queues.get(); queues != nullptr && queues->equeue)
      [[unlikely]] {
    packet->tag = link;
    return queues->equeue->offer(packet, [this](PacketEvent* next, Time at) { leave_equeue(next, at); });
  }
  links_.send(link, packet);
}

[[gnu::noinline]] void Forwarder::expire(PacketEvent* packet) {
  context_.count("exec.time_exceeded", 1);
  turn_into_time_exceeded(*packet, context_.id()) ? run_ihandlers(packet, 0) : scheduler_.destroy(packet);
}

void Forwarder::on_equeue_free() {
  context_.state().queues->equeue->serve([this](PacketEvent* next, Time at) { leave_equeue(next, at); });
}

void Forwarder::leave_equeue(PacketEvent* packet, Time sent_at) {
  delay(packet, EventType::departure, sent_at, "egress");
}

// 5. At its destination, a data packet goes through the cqueue to its application, and a request to the
// origin.

void Forwarder::enter_cqueue(PacketEvent* packet) {
  ApplicationHost::Instance* receiver = applications_.receiver_of(*packet);
  if (receiver == nullptr) return drop(packet, RouterDrop::no_receiver);
  if (!applications_.deliver(*receiver, packet)) drop(packet, RouterDrop::cqueue);
}

void Forwarder::ask_origin(PacketEvent* request) {
  const RouterId here = context_.id();
  if (!origins_.is_origin_of(request->object, here)) return drop(request, RouterDrop::no_receiver);
  if (origins_.answer_at_once()) return on_served(request);
  delay(request, EventType::service, origins_.enqueue(here, context_.now()), "origin");
}

void Forwarder::on_served(PacketEvent* request) {
  origins_.count_served(*request);
  answer(request, kAnsweredByOrigin);
}

void Forwarder::delay(PacketEvent* packet, EventType next, Time until, const char* cause) {
  if (PacketTracer* tracer = scheduler_.tracer())
    tracer->on_delayed(*packet, {context_.now(), context_.id()}, cause, until);
  scheduler_.schedule(packet, next, until, context_.id());
}

void Forwarder::drop(PacketEvent* packet, RouterDrop cause) {
  if (PacketTracer* tracer = scheduler_.tracer())
    tracer->on_dropped(*packet, {context_.now(), context_.id()}, name_of(cause));
  routers_.count_drop(context_.id(), cause);
  scheduler_.destroy(packet);
}

}  // namespace litebed::srouter
