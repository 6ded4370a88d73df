#include "srouter/partition/partition.hpp"

#include <algorithm>

#include "srouter/partition/router_report.hpp"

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
      scheduler_(event_memory, observer.tracer()),
      boundary_(scenario, scheduler_, placement, self, partitions),
      routes_(routes),
      links_(scenario, scheduler_, boundary_, observer),
      clients_(scenario.workload
                   ? std::make_unique<Clients>(scenario, scheduler_, boundary_, context_, routes_, observer)
                   : nullptr) {
  context_.for_each_router([this] {
    routers_.build(context_.id());
    start_handlers();
  });
  applications_.build(boundary_);
  schedule_router_changes(0);
  // With neither requests nor applications, the run lasts for its duration.
  if (scenario.interactive || (!scenario.workload && scenario.applications.empty())) scheduler_.open_work();
  schedule_route_changes(1);
  prepare_routes();
}

void Partition::start_handlers() {
  active_part.count_step();
  for (std::size_t position = 0; position < context_.chain_length(); ++position)
    context_.enter_handler(position).on_start(context_);
  active_part.leave();
}

void Partition::prepare_routes() {
  std::size_t affordable = Routes::tables_to_prepare(scenario_);
  const auto prepare = [&](const std::vector<RouterId>& destinations) {
    const auto missing = static_cast<std::size_t>(std::ranges::count_if(
        destinations, [this](RouterId destination) { return !routes_.has_table(destination); }));
    if (missing > affordable) return;
    affordable -= missing;
    for (const RouterId destination : destinations) routes_.prepare(destination);
  };
  prepare(scenario_.objects.origins());
  for (const ApplicationEntry& entry : scenario_.applications) {
    if (!entry.is_gateway) prepare(entry.routers);
  }
}

inline void Partition::dispatch(Event* event) {
  scheduler_.queue().pop(event);
  scheduler_.advance(event->due);
  if (event->type == EventType::arrival) [[likely]] {
    if (prefetcher_.is_network_large() && ++arrivals_ % (Prefetcher::kBatch - 2) == 0)
      prefetcher_.for_events(scheduler_.queue());
    context_.enter(event->router);
    return forwarder_.on_arrival(static_cast<PacketEvent*>(event));
  }
  if (!carries_packet(event->type)) {
    dispatch_without_packet(*event);
    return scheduler_.release(event);
  }
  auto* packet = static_cast<PacketEvent*>(event);
  context_.enter(event->router);
  if (event->type == EventType::chain) return forwarder_.run_ihandlers(packet, event->position);
  if (event->type == EventType::verdict) return forwarder_.on_resume(packet);
  if (event->type == EventType::service) return forwarder_.on_served(packet);
  if (event->type == EventType::delivery) return forwarder_.enter_cqueue(packet);
  links_.send(static_cast<LinkId>(event->tag), packet);
}

void Partition::dispatch_without_packet(const Event& event) {
  if (event.router != kNoRouter && event.type != EventType::cancelled) context_.enter(event.router);
  switch (event.type) {
    case EventType::request:
      return send_request(event.tag);
    case EventType::first_deadline:
    case EventType::retry_deadline:
      return inject(clients_->on_deadline(event));
    case EventType::download_deadline:
      return clients_->downloads().on_deadline(event);
    case EventType::link_free:
      return links_.on_free(static_cast<LinkId>(event.tag));
    case EventType::iqueue_free:
      return forwarder_.on_iqueue_free();
    case EventType::equeue_free:
      return forwarder_.on_equeue_free();
    case EventType::application_start:
      return applications_.on_start(event);
    case EventType::application_timer:
      return applications_.on_timer(event);
    case EventType::handler_timer:
      context_.timers().on_fired(event);
      if (routers_.predates_restart(event)) return;
      context_.enter_handler(event.position).on_timer(event.tag, context_);
      return active_part.leave();
    case EventType::link_change:
      return change_link(event.tag);
    case EventType::router_change:
      return change_router(scenario_.router_changes[event.tag]);
    case EventType::route_change:
      return routes_.converge(event.tag);
    default:
      return;
  }
}

void Partition::send_request(std::uint64_t index) {
  if (index >= prefetched_requests_) {
    prefetcher_.for_requests(clients_->upcoming());
    prefetched_requests_ = index + std::min(Prefetcher::kBatch, clients_->upcoming().size());
  }
  inject(clients_->on_request_due());
}

void Partition::inject(PacketEvent* packet) {
  if (packet == nullptr) return;
  active_part.count_step();
  context_.enter(packet->source);
  forwarder_.run_ihandlers(packet, 0);
}

std::size_t Partition::run_before(Time end) {
  constexpr std::size_t kMostAtOnce = 8192;
  if (end >= next_report_) {
    report_progress();
    next_report_ = end + end / 200;  // each time that emulated time has grown by 0.5%
  }
  end = std::min(end, scenario_.duration);
  std::size_t count = 0;
  for (Event* event = nullptr;
       count < kMostAtOnce && (event = scheduler_.queue().first()) != nullptr && event->due < end; ++count)
    dispatch(event);
  return count;
}

void Partition::run_next() { dispatch(scheduler_.queue().first()); }

void Partition::on_readable(int descriptor, Time now) {
  const Watch* found = context_.watches().find(descriptor);
  if (found == nullptr || now >= scenario_.duration) return;
  const Watch watch = *found;
  scheduler_.advance(now);
  context_.enter(watch.router);
  applications_.on_readable(watch);
}

void Partition::call_application(RouterId router, std::size_t entry, const ApplicationHost::Call& call) {
  if (!boundary_.is_local(router)) return;
  context_.enter(router);
  applications_.call(entry, call);
}

void Partition::stop_background() {
  context_.stop_handler_timers();
  // Only background programs are left. Stop reading from them, or the run might never end.
  while (!watches().empty()) context_.unwatch(watches().back().descriptor);
  for (Event* event : scheduler_.queue().take_all()) {
    if (!is_dropped_at_end(event->type)) scheduler_.queue().push(event);
  }
}

PartitionProgress Partition::progress() const {
  const auto watching = std::count_if(watches().begin(), watches().end(),
                                      [](const Watch& watch) { return watch.keeps_run_alive; });
  return {.next_due = next_due(),
          .latest = context_.now(),
          .opened = scheduler_.opened(),
          .closed = scheduler_.closed(),
          .exported = boundary_.exported(),
          .imported = boundary_.imported(),
          .watching = static_cast<std::uint64_t>(watching)};
}

RunStatistics Partition::finish(const PartitionProgress& all) {
  constexpr std::size_t kLargeRoutes = 32 << 20;
  if (all.exported != all.imported) throw std::runtime_error("packets were lost between workers");
  RunStatistics statistics;
  statistics.end = all.opened != all.closed && scenario_.duration != kNever ? scenario_.duration : all.latest;
  scheduler_.advance(statistics.end);
  for (const Event* event : scheduler_.queue().take_all()) {
    if (event->type == EventType::arrival) links_.cut_off(static_cast<LinkId>(event->tag));
  }
  statistics.deliveries = Timeline<DeliveryInterval>(scenario_.timeline);
  // The statistics of a large network need the room.
  if (routes_.memory() > kLargeRoutes) routes_.forget_all();
  if (clients_) clients_->finish(statistics);
  links_.finish(statistics);
  statistics.origin_served = origins_.served();
  statistics.deliveries.merge(std::move(applications_.deliveries()));
  context_.counters().mark_end_of_run();
  context_.for_each_router([&] { report_router(context_, routers_, applications_, origins_, statistics); });
  statistics.counters = context_.counters().list();
  observer_.finish(statistics);
  return statistics;
}

}  // namespace litebed::srouter
