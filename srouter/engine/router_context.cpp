// What handlers and applications can ask of their router, and the calls back that follow from it.
// Arguments come from plugins, so each is checked.
#include <algorithm>

#include "srouter/engine/forwarder.hpp"

namespace litebed::srouter {

LinkId Routers::link_to(RouterId neighbor) const {
  const LinkId link = graph_.link(id_, neighbor);
  if (link == kNoLink) throw std::logic_error("router " + network_.vid(neighbor) + " is no neighbor");
  return link;
}

Time Routers::due_after(Time delay) const {
  if (delay < Time::zero()) throw std::logic_error("a delay is negative");
  if (delay > kNever / 2 - now_) throw std::logic_error("a delay is over a hundred years");
  return now_ + delay;
}

std::span<const RouterId> Routers::next_hops(RouterId from, RouterId destination) {
  next_hops_.clear();
  for (const LinkId link : routes_.between(network_.checked(from), network_.checked(destination)).next)
    next_hops_.push_back(graph_.to(link));
  return next_hops_;
}

std::span<const RouterId> Routers::flood_hops(RouterId from, RouterId source, std::uint32_t radius) {
  return flood_trees_.children(from, network_.checked(source), radius, routes_.known_changes());
}

double Routers::distance(RouterId from, RouterId destination) {
  return routes_.between(network_.checked(from), network_.checked(destination)).hops;
}

RouterId Routers::choose_origin(RouterId from, ObjectId object) {
  if (object >= scenario_.objects.objects())
    throw std::out_of_range("there is no object with id " + std::to_string(object));
  return routes_.nearest_origin(network_.checked(from), object);
}

void Routers::expect_trait(bool Traits::*trait, const char* name) const {
  if (instance_ != nullptr || !(scenario_.routers[id_].chain[position_].traits.*trait)) {
    throw std::logic_error(std::string("only a handler whose traits() say `") + name + "` can ask for that");
  }
}

std::span<const FutureRequest> Routers::future_requests() {
  expect_trait(&Traits::foresees, "foresees");
  const auto& by_router = shared("future requests", 0, [this] {
    std::vector<std::vector<FutureRequest>> future(graph_.routers());
    scenario_.workload->open()->for_each_before(scenario_.duration,
                                                [&](const Request& request, std::uint64_t index) {
                                                  if (boundary_.is_local(request.client))
                                                    future[request.client].push_back({index, request.object});
                                                });
    return future;
  });
  return by_router[id_];
}

const ObjectStore* Routers::store_at(RouterId router) {
  expect_trait(&Traits::oracle, "oracle");
  if (stores_.empty()) {
    stores_.resize(graph_.routers());
    for (RouterId other = 0; other < graph_.routers(); ++other) {
      const Node& node = nodes_[other];
      if (node.next_order == 0)
        throw std::logic_error("it looked into a router that is not built yet, or in another partition");
      for (std::size_t position = node.chain_length; position-- > 0;) {
        if (const auto* store =
                dynamic_cast<const ObjectStore*>(steps_[node.first_step + position].handler.get()))
          stores_[other] = store;
      }
    }
  }
  return nodes_[network_.checked(router)].up ? stores_[router] : nullptr;
}

LinkUse Routers::link_use(RouterId neighbor) const { return links_.use(link_to(neighbor)); }

void Routers::take_shortest_path(Packet& response) {
  if (response.kind != PacketKind::response) throw std::logic_error("only a response has a path ahead of it");
  if (distance(id_, response.destination) < 0) return;
  response.path.clear();
  for (RouterId at = id_; at != response.destination;) {
    const LinkId link = pick_route(at, response.destination);
    at = graph_.to(link);
    response.path.push_back({at, reverse(link)});
  }
  std::reverse(response.path.begin(), response.path.end());
}

bool Routers::is_measuring() const {
  // What a part began during the warm-up may go on for ever, and must not stay unseen for that long.
  if (offered_ != nullptr && (offered_->transit.measured_traffic || !offered_->transit.sent_by_part))
    return offered_->transit.measured_traffic;
  return clients_ == nullptr || now_ >= clients_->measured_from();
}

void Routers::send(const Packet& packet) {
  PacketEvent* flight = scheduler_.new_packet(packet.kind != PacketKind::control);
  const std::size_t room = flight->payload.capacity();
  static_cast<Packet&>(*flight) = packet;
  if (flight->payload.capacity() > room) scheduler_.memory().take(flight->payload.capacity() - room);
  if (flight->source == kNoRouter) flight->source = id_;
  if (flight->destination == kNoRouter) flight->destination = flight->next_hop;
  flight->previous_hop = kNoRouter;
  flight->transit.measured_traffic = packet.transit.measured_traffic || is_measuring();
  flight->transit.sent_by_part = true;
  flight->transit.diverted = true;
  if (instance_ != nullptr) {
    if (packet.kind != PacketKind::data) throw std::logic_error("an application can only send data packets");
    flight->source = id_;
    flight->hops = 0;
    flight->transit.application = instance_->entry;
  }
  if (flight->payload.size() > flight->size.count)
    throw std::logic_error("a packet's payload is larger than its size");
  check(*flight);
  flight->position = 0;
  scheduler_.schedule(flight, EventType::chain, now_, id_);
}

void Routers::resume(Packet& held, Verdict verdict, Time delay) {
  auto* flight = static_cast<PacketEvent*>(&held);
  if (verdict == Verdict::hold) throw std::logic_error("a packet cannot be resumed with Verdict::hold");
  if (flight == offered_ && flight->custody == PacketEvent::Custody::engine) {
    flight->position = position_;
  } else if (flight->custody != PacketEvent::Custody::handler || flight->router != id_) {
    throw std::logic_error("it resumed a packet that it does not hold");
  } else {
    --node_->held;
  }
  flight->custody = PacketEvent::Custody::resumed;
  flight->tag = static_cast<std::uint64_t>(verdict);
  scheduler_.schedule(flight, EventType::verdict, due_after(delay), id_);
}

void Routers::count_short_timer() {
  if (++short_timers_ != 5'000'000) return;
  observer_.warn(
      active_part.culprit() +
      " keeps setting timers of less than 1 us, so the run may never end; is the unit of its period right?");
}

TimerId Routers::set_timer(Time delay, std::uint64_t tag) {
  const bool for_application = instance_ != nullptr;
  if (!for_application && handler_timers_stopped_) return 0;
  if (!for_application && delay > Time::zero() && delay < std::chrono::microseconds(1)) count_short_timer();
  const EventType type = for_application ? EventType::application_timer : EventType::handler_timer;
  Event* event = scheduler_.schedule_new(type, due_after(delay), id_, tag);
  event->position = for_application ? instance_->entry : position_;
  if (for_application) scheduler_.open_work();
  timers_.emplace(event->order, event);
  return event->order;
}

void Routers::cancel_timer(TimerId timer) {
  const auto found = timers_.find(timer);
  if (found == timers_.end() || (instance_ == nullptr && handler_timers_stopped_)) return;
  Event* event = found->second;
  if (event->router != id_) throw std::logic_error("it cancelled a timer of another router");
  if (event->type == EventType::application_timer) scheduler_.close_work();
  event->type = EventType::cancelled;
  timers_.erase(found);
}

void Routers::on_handler_timer(const Event& event) {
  timers_.erase(event.order);
  enter_handler(event.position).on_timer(event.tag, *this);
  active_part.leave();
}

void Routers::on_application_timer(const Event& event) {
  timers_.erase(event.order);
  enter_application(*find_instance(event.position)).on_timer(event.tag, *this);
  leave_application();
  scheduler_.close_work();
}

void Routers::watch(int descriptor, bool hold_run) {
  if (instance_ == nullptr) throw std::logic_error("only an application can watch a descriptor");
  if (!wall_clock_) throw std::logic_error("it talks to the outside world, and so needs the real clock");
  unwatch(descriptor);
  watches_.push_back({descriptor, id_, instance_->entry, hold_run});
  if (hold_run) scheduler_.open_work();
}

void Routers::unwatch(int descriptor) {
  const auto found = std::find_if(watches_.begin(), watches_.end(),
                                  [&](const Watch& watch) { return watch.descriptor == descriptor; });
  if (found == watches_.end()) return;
  if (found->holds_run) scheduler_.close_work();
  watches_.erase(found);
}

void Routers::on_readable(const Watch& watch) {
  enter_application(*find_instance(watch.application)).on_readable(watch.descriptor, *this);
  leave_application();
}

Random& Routers::random() {
  return instance_ != nullptr ? instance_->random : steps_[node_->first_step + position_].random;
}

void Routers::count(Name counter, std::int64_t amount) {
  auto found = counters_.find(counter.hash());
  if (found == counters_.end())
    found = counters_.emplace(counter.hash(), Counter{std::string(counter.text())}).first;
  Counter& sum = found.value();
  sum.value += amount;
  if (is_measuring()) sum.measured += amount;
  sum.counted_at_end |= finishing_;
}

void Routers::log(std::string_view text) { observer_.log(now_, vid(), *active_part.part(), text); }

Handler& Routers::handler(std::size_t position) {
  if (position >= chain_length())
    throw std::out_of_range("the chain has no handler at " + std::to_string(position));
  return *steps_[node_->first_step + position].handler;
}

}  // namespace litebed::srouter
