#include "srouter/partition/partition.hpp"

#include <algorithm>

namespace litebed::srouter {

PartitionProgress& PartitionProgress::operator+=(const PartitionProgress& other) {
  next_due = std::min(next_due, other.next_due);
  latest = std::max(latest, other.latest);
  opened += other.opened;
  closed += other.closed;
  exported += other.exported;
  imported += other.imported;
  watching += other.watching;
  pausing += other.pausing;
  return *this;
}

Partition::Partition(const Scenario& scenario, SharedRoutes& routes, const Placement& placement,
                     PartitionId self, PartitionId partitions, Observer& observer, Bytes event_memory)
    : scenario_(scenario),
      observer_(observer),
      scheduler_(event_memory),
      boundary_(scenario, scheduler_, placement, self, partitions),
      routes_(routes, scenario.graph->routers()),
      links_(scenario, scheduler_, boundary_, observer),
      clients_(scenario.workload
                   ? std::make_unique<Clients>(scenario, scheduler_, boundary_, routes_, observer)
                   : nullptr),
      routers_({scenario, scheduler_, boundary_, links_, routes_, observer, clients_.get()}) {
  // With neither requests nor applications, the run lasts for its duration.
  if (!scenario.workload && scenario.applications.empty()) scheduler_.open_work();
  schedule_route_changes();
  prepare_routes();
}

void Partition::schedule_route_changes() {
  const auto& changes = scenario_.link_changes;
  for (std::size_t known = 1; known <= changes.size(); ++known) {
    if (known < changes.size() && changes[known].time == changes[known - 1].time) continue;
    scheduler_.schedule_fixed(EventType::route_change,
                              changes[known - 1].time + scenario_.routing.convergence,
                              order_of(Tier::router, 0) - 1, known);
  }
}

// Tables that are sure to be needed are computed now, when it cannot make a packet late.
void Partition::prepare_routes() {
  const auto prepare = [this](const std::vector<RouterId>& destinations) {
    constexpr std::size_t kMostEntries = 1 << 23;
    if (destinations.size() * scenario_.graph->routers() > kMostEntries) return;
    for (const RouterId destination : destinations) routes_.to(destination);
  };
  prepare(scenario_.objects.origins());
  for (const ApplicationEntry& entry : scenario_.applications) prepare(entry.routers);
}

inline void Partition::dispatch(Event* event) {
  scheduler_.queue().pop(event);
  scheduler_.advance(event->due);
  if (event->type == EventType::arrival) [[likely]] {
    if (const Event* next = scheduler_.queue().first(); next != nullptr && next->type == EventType::arrival) {
      __builtin_prefetch(&static_cast<const PacketEvent*>(next)->transit);
      __builtin_prefetch(&static_cast<const PacketEvent*>(next)->path);
      __builtin_prefetch(static_cast<const PacketEvent*>(next)->path.data());
      links_.prefetch(static_cast<LinkId>(next->tag));
      routers_.prefetch(next->router);
    }
    routers_.enter(event->router);
    return routers_.on_arrival(static_cast<PacketEvent*>(event));
  }
  if (!carries_packet(event->type)) {
    dispatch_bare(*event);
    return scheduler_.release(event);
  }
  auto* flight = static_cast<PacketEvent*>(event);
  routers_.enter(event->router);
  if (event->type == EventType::chain) return routers_.run_chain(flight, event->position);
  if (event->type == EventType::verdict) return routers_.on_verdict(flight);
  if (event->type == EventType::service) return routers_.on_service(flight);
  links_.send(static_cast<LinkId>(event->tag), flight);
}

void Partition::dispatch_bare(const Event& event) {
  if (event.router != kNoRouter && event.type != EventType::cancelled) routers_.enter(event.router);
  switch (event.type) {
    case EventType::request:
      return inject(clients_->on_request());
    case EventType::first_deadline:
    case EventType::retry_deadline:
      return inject(clients_->on_deadline(event));
    case EventType::link_free:
      return links_.on_free(static_cast<LinkId>(event.tag));
    case EventType::iqueue_free:
      return routers_.on_iqueue_free();
    case EventType::equeue_free:
      return routers_.on_equeue_free();
    case EventType::application_start:
      return routers_.on_application_start(event);
    case EventType::application_timer:
      return routers_.on_application_timer(event);
    case EventType::handler_timer:
      return routers_.on_handler_timer(event);
    case EventType::link_change:
      routers_.enter(scenario_.graph->from(scenario_.link_changes[event.tag].link));
      return links_.change(event.tag);
    case EventType::router_change:
      routers_.enter(scenario_.router_changes[event.tag].router);
      return routers_.set_up(scenario_.router_changes[event.tag].up);
    case EventType::route_change:
      return routes_.converge(event.tag);
    default:
      return;
  }
}

void Partition::inject(PacketEvent* flight) {
  if (flight == nullptr) return;
  active_part.count_step();
  routers_.enter(flight->source);
  routers_.run_chain(flight, 0);
}

void Partition::run_before(Time end) {
  if (end >= next_report_) {
    observer_.reach(scheduler_.now());
    next_report_ = end + end / 200;
  }
  end = std::min(end, scenario_.duration);
  for (Event* event = nullptr; (event = scheduler_.queue().first()) != nullptr && event->due < end;)
    dispatch(event);
}

void Partition::run_next() { dispatch(scheduler_.queue().first()); }

void Partition::on_readable(int descriptor, Time now) {
  const auto& watches = routers_.watches();
  const auto found = std::find_if(watches.begin(), watches.end(),
                                  [&](const Watch& watch) { return watch.descriptor == descriptor; });
  if (found == watches.end() || now >= scenario_.duration) return;
  const Watch watch = *found;
  scheduler_.advance(now);
  routers_.enter(watch.router);
  routers_.on_readable(watch);
}

void Partition::stop_background() {
  routers_.stop_handler_timers();
  // None of them holds the run any more, and a program in the background could keep the network busy for
  // ever.
  while (!routers_.watches().empty()) routers_.unwatch(routers_.watches().back().descriptor);
  for (Event* event : scheduler_.queue().take_all()) {
    if (!is_background(event->type)) scheduler_.queue().push(event);
  }
}

void Partition::transfer(State& state) {
  std::size_t known_changes = routes_.known_changes();
  state(known_changes, boundary_, links_);
  if (clients_) state(*clients_);
  routers_.transfer(state, scheduler_.transfer_events(state));
  if (known_changes == routes_.known_changes()) return;
  routes_.converge(known_changes);
  prepare_routes();
}

PartitionProgress Partition::progress() const {
  const auto& watches = routers_.watches();
  const auto watching =
      std::count_if(watches.begin(), watches.end(), [](const Watch& watch) { return watch.holds_run; });
  return {.next_due = next_due(),
          .latest = routers_.now(),
          .opened = scheduler_.opened(),
          .closed = scheduler_.closed(),
          .exported = boundary_.exported(),
          .imported = boundary_.imported(),
          .watching = static_cast<std::uint64_t>(watching)};
}

RunStatistics Partition::finish(const PartitionProgress& all) {
  if (all.exported != all.imported) throw std::runtime_error("packets were lost between workers");
  RunStatistics statistics;
  statistics.end = all.opened != all.closed && scenario_.duration != kNever ? scenario_.duration : all.latest;
  scheduler_.advance(statistics.end);
  for (const Event* event : scheduler_.queue().take_all()) {
    if (event->type == EventType::arrival) links_.cut_off(static_cast<LinkId>(event->tag));
  }
  statistics.deliveries = Timeline<DeliveryInterval>(scenario_.timeline);
  if (clients_) clients_->finish(statistics);
  links_.finish(statistics);
  routers_.finish(statistics);
  observer_.finish(statistics);
  return statistics;
}

}  // namespace litebed::srouter
