#include "srouter/engine/router_context.hpp"

#include <algorithm>

namespace litebed::srouter {

RouterContext::RouterContext(const Scenario& scenario, EventScheduler& scheduler,
                             const PartitionBoundary& boundary, RouterTable& routers, const Links& links,
                             Routes& routes, Observer& observer, ClientInterface* clients)
    : scenario_(scenario),
      graph_(*scenario.graph),
      scheduler_(scheduler),
      boundary_(boundary),
      routers_(routers),
      links_(links),
      routes_(routes),
      observer_(observer),
      clients_(clients) {}

LinkId RouterContext::link_to(RouterId neighbor) const {
  const LinkId link = graph_.link(id_, neighbor);
  if (link == kNoLink) throw std::logic_error("router " + network_.vid(neighbor) + " is no neighbor");
  return link;
}

Time RouterContext::due_after(Time delay) const {
  if (delay < Time::zero()) throw std::logic_error("a delay is negative");
  if (delay > kNever / 2 - now_) throw std::logic_error("a delay is over a hundred years");
  return now_ + delay;
}

std::optional<LinkId> RouterContext::own_link(RouterId destination) const {
  if (const LinkId link = routes_.own().find(id_, destination); link != kNoLink) return link;
  return scenario_.routing.by_routers ? std::optional(graph_.link(id_, destination)) : std::nullopt;
}

void RouterContext::set_route(RouterId destination, RouterId neighbor) {
  if (network_.checked(destination) == id_) throw std::logic_error("it set a route to its own router");
  routes_.own().set(id_, destination, neighbor == kNoRouter ? kNoLink : link_to(neighbor));
}

LinkUse RouterContext::link_use(RouterId neighbor) const {
  const LinkId link = link_to(neighbor);
  LinkUse use = links_.use(link);
  use.cost = routes_.costs().metric_of(links_.settings(link));
  return use;
}

std::span<const RouterId> RouterContext::next_hops(RouterId from, RouterId destination) {
  next_hops_.clear();
  if (const auto own =
          from == id_ && has_own_routes() ? own_link(network_.checked(destination)) : std::nullopt) {
    // A neighbor is a next hop without a route only while the link to it is up.
    if (*own != kNoLink && (routes_.own().find(id_, destination) != kNoLink || links_.use(*own).up))
      next_hops_.push_back(graph_.to(*own));
    return next_hops_;
  }
  for (const LinkId link : routes_.between(network_.checked(from), network_.checked(destination)).next)
    next_hops_.push_back(graph_.to(link));
  return next_hops_;
}

std::span<const RouterId> RouterContext::flood_hops(RouterId from, RouterId source, std::uint32_t radius) {
  return flood_trees_.children(from, network_.checked(source), radius, routes_.known_changes());
}

double RouterContext::distance(RouterId from, RouterId destination) {
  return routes_.between(network_.checked(from), network_.checked(destination)).hops;
}

RouterId RouterContext::choose_origin(RouterId from, ObjectId object) {
  if (object >= scenario_.objects.objects())
    throw std::out_of_range("there is no object with id " + std::to_string(object));
  return routes_.nearest_origin(network_.checked(from), object);
}

void RouterContext::expect_trait(bool Traits::*trait, const char* name) const {
  if (in_application() || !(scenario_.routers[id_].chain[position_].traits.*trait)) {
    throw std::logic_error(std::string("only a handler whose traits() say `") + name + "` can ask for that");
  }
}

std::span<const FutureRequest> RouterContext::future_requests() {
  expect_trait(&Traits::foresees, "foresees");
  const auto& by_router = shared("future requests", 0, [this] {
    std::vector<std::vector<FutureRequest>> future(graph_.routers());
    scenario_.workload->open()->for_each_before(scenario_.planned_duration,
                                                [&](const Request& request, std::uint64_t index) {
                                                  if (boundary_.is_local(request.client))
                                                    future[request.client].push_back({index, request.object});
                                                });
    return future;
  });
  return by_router[id_];
}

const ObjectStore* RouterContext::store_at(RouterId router) {
  expect_trait(&Traits::oracle, "oracle");
  if (stores_.empty()) {
    stores_.resize(graph_.routers());
    for (RouterId other = 0; other < graph_.routers(); ++other) {
      const RouterState& state = routers_[other];
      if (state.next_order == 0)
        throw std::logic_error("it looked into a router that is not built yet, or in another partition");
      for (std::size_t position = state.chain_length; position-- > 0;) {
        if (const auto* store =
                dynamic_cast<const ObjectStore*>(routers_.chain_entry(state, position).handler.get()))
          stores_[other] = store;
      }
    }
  }
  return routers_[network_.checked(router)].up ? stores_[router] : nullptr;
}

void RouterContext::take_shortest_path(Packet& response) {
  if (!response.is_answer()) throw std::logic_error("only a response has a path ahead of it");
  if (distance(id_, response.destination) < 0) return;
  response.path.clear();
  if (scenario_.routing.by_routers) return;  // without a path, it follows each router's own route
  for (RouterId at = id_; at != response.destination;) {
    const LinkId link = choose_link(at, response.destination);
    at = graph_.to(link);
    response.path.push_back({at, reverse(link)});
  }
  std::reverse(response.path.begin(), response.path.end());
}

bool RouterContext::is_measuring() const {
  // An exchange that a part began during the warm-up may go on for ever, so its packets go by the time too.
  if (current_packet_ != nullptr &&
      (current_packet_->transit.measured_traffic || !current_packet_->transit.sent_by_part))
    return current_packet_->transit.measured_traffic;
  return clients_ == nullptr || now_ >= clients_->measured_from();
}

void RouterContext::send(const Packet& original) {
  PacketEvent* packet = scheduler_.new_packet(original.kind != PacketKind::control);
  const std::size_t capacity = packet->payload.capacity();
  static_cast<Packet&>(*packet) = original;
  if (packet->payload.capacity() > capacity) scheduler_.memory().take(packet->payload.capacity() - capacity);
  if (packet->source == kNoRouter) packet->source = id_;
  if (packet->destination == kNoRouter) packet->destination = packet->next_hop;
  packet->previous_hop = kNoRouter;
  packet->transit.measured_traffic = original.transit.measured_traffic || is_measuring();
  packet->transit.sent_by_part = true;
  packet->transit.diverted = true;
  if (in_application()) {
    if (original.kind != PacketKind::data)
      throw std::logic_error("an application can only send data packets");
    packet->source = id_;
    packet->hops = 0;
    packet->transit.application = application_;
  }
  if (packet->payload.size() > packet->size.count)
    throw std::logic_error("a packet's payload is larger than its size");
  check_addresses(*packet);
  packet->position = 0;
  if (PacketTracer* tracer = scheduler_.tracer()) [[unlikely]] {
    tracer->on_sent(*packet, current_packet_, *this);
  }
  scheduler_.schedule(packet, EventType::chain, now_, id_);
}

void RouterContext::request(ObjectId object) {
  if (!in_application()) throw std::logic_error("only an application can request; a handler sends a packet");
  if (clients_ == nullptr) throw std::logic_error(R"(it requests an object, but the job has no "content")");
  if (object >= scenario_.objects.whole().objects())
    throw std::out_of_range("there is no whole object with id " + std::to_string(object));
  if (!std::exchange(has_requested_, true) && scenario_.has_handler_with(&Traits::foresees))
    throw std::logic_error(
        "it requests an object, but a handler of the job has to know all requests in advance");
  clients_->request_for(application_, object, is_measuring());
}

void RouterContext::resume(Packet& held, Verdict verdict, Time delay) {
  auto* packet = static_cast<PacketEvent*>(&held);
  if (verdict == Verdict::hold) throw std::logic_error("a packet cannot be resumed with Verdict::hold");
  if (packet == current_packet_ && packet->owner == PacketEvent::Owner::engine) {
    packet->position = position_;
  } else if (packet->owner != PacketEvent::Owner::handler || packet->router != id_) {
    throw std::logic_error("it resumed a packet that it does not hold");
  } else {
    --state_->held;
  }
  packet->owner = PacketEvent::Owner::resumed;
  packet->tag = static_cast<std::uint64_t>(verdict);
  scheduler_.schedule(packet, EventType::verdict, due_after(delay), id_);
}

TimerId RouterContext::set_timer(Time delay, std::uint64_t tag) {
  if (in_application())
    return timers_.set(EventType::application_timer, due_after(delay), id_, application_, tag);
  if (handler_timers_stopped_) return 0;
  return timers_.set(EventType::handler_timer, due_after(delay), id_, position_, tag);
}

void RouterContext::cancel_timer(TimerId timer) {
  if (in_application() || !handler_timers_stopped_) timers_.cancel(timer, id_);
}

void RouterContext::watch(int descriptor, bool hold_run) {
  if (!in_application()) throw std::logic_error("only an application can watch a descriptor");
  if (!wall_clock_) throw std::logic_error("it talks to the outside world, and so needs the real clock");
  watches_.add({descriptor, id_, application_, hold_run});
}

Random& RouterContext::random() {
  return in_application() ? *application_random_ : routers_.chain_entry(*state_, position_).random;
}

Handler& RouterContext::handler(std::size_t position) {
  if (position >= chain_length())
    throw std::out_of_range("the chain has no handler at " + std::to_string(position));
  state_->lends_handlers |= in_application();
  return *routers_.chain_entry(*state_, position).handler;
}

}  // namespace litebed::srouter
