#include "srouter/consumer/clients.hpp"

namespace litebed::srouter {

Clients::Clients(const Scenario& scenario, EventScheduler& scheduler, const PartitionBoundary& boundary,
                 Routes& routes, Observer& observer)
    : workload_(*scenario.workload),
      objects_(scenario.objects),
      doubts_replicas_(objects_.has_replicas() && scenario.routing.nearest_by == NearestBy::unstated),
      scheduler_(scheduler),
      boundary_(boundary),
      routes_(routes),
      observer_(observer),
      stream_(workload_.open()) {
  statistics_.hits.resize(scenario.graph->routers());
  statistics_.objects.resize(objects_.objects());
  statistics_.deliveries = Timeline<DeliveryInterval>(scenario.timeline);
  if (scenario.timeline.interval > Time::zero()) statistics_.stated_timeline.emplace(scenario.timeline);
  const bool warms_up_by_count = workload_.warmup > 0 && workload_.warmup_time == Time::zero();
  statistics_.measured_from = warms_up_by_count ? kNever : workload_.warmup_time;
  scheduler_.open_work();
  schedule_next_request();
}

void Clients::read_batch() {
  batch_first_index_ += batch_size_;
  batch_position_ = 0;
  batch_size_ = stream_->read(batch_);
  // Whatever else is due at the time of the first measured request runs before it.
  if (statistics_.measured_from == kNever && workload_.warmup - batch_first_index_ < batch_size_)
    statistics_.measured_from = batch_[workload_.warmup - batch_first_index_].time + Time(1);
}

void Clients::schedule_next_request() {
  for (;; ++batch_position_) {
    if (batch_position_ == batch_size_) read_batch();
    if (batch_size_ == 0) return scheduler_.close_work();
    const Request& request = batch_[batch_position_];
    if (!boundary_.is_local(request.client)) continue;

    const std::uint64_t index = batch_first_index_ + batch_position_;
    return scheduler_.schedule_fixed(EventType::request, request.time, order_of(Tier::request, index), index);
  }
}

PacketEvent* Clients::on_request() {
  if (next_ticket_ - oldest_ == ring_.size()) grow_ring();
  const Ticket ticket = next_ticket_++;
  const Request& request = batch_[batch_position_];
  const RouterId origin = routes_.nearest_origin(request.client, request.object);
  Pending& entry = pending(ticket);
  entry = {.index = batch_first_index_ + batch_position_,
           .request = request,
           .origin_hops = routes_.to(origin).hops(request.client),
           .retries = 0,
           .open = true};
  if (is_measured(entry)) {
    ++statistics_.requests.requests;
    if (doubts_replicas_ && passes_over_nearer(request, origin)) ++statistics_.requests.to_farther_replica;
  }
  scheduler_.open_work();
  if (!watching_) watch_from(ticket);
  ++batch_position_;
  schedule_next_request();
  return make_packet(ticket, origin);
}

bool Clients::passes_over_nearer(const Request& request, RouterId origin) {
  const double cost = routes_.to(origin).cost(request.client);
  return routes_.to(routes_.nearest(request.client, objects_.origins_of(request.object), true))
             .cost(request.client) < cost;
}

void Clients::grow_ring() {
  std::vector<Pending> larger(2 * ring_.size());
  for (Ticket ticket = oldest_; ticket != next_ticket_; ++ticket)
    larger[ticket & (larger.size() - 1)] = pending(ticket);
  ring_ = std::move(larger);
}

PacketEvent* Clients::make_packet(Ticket ticket, RouterId origin) {
  const Pending& entry = pending(ticket);
  PacketEvent* flight = scheduler_.new_packet(true);
  static_cast<PacketHeader&>(*flight) = {.kind = PacketKind::request,
                                         .object = entry.request.object,
                                         .source = entry.request.client,
                                         .destination = origin,
                                         .size = workload_.request_size,
                                         .transit = {.request = entry.index,
                                                     .sent = scheduler_.now(),
                                                     .ticket = ticket,
                                                     .object = entry.request.object,
                                                     .origin = origin,
                                                     .measured = is_measured(entry),
                                                     .measured_traffic = is_measured(entry)}};
  flight->path.clear();
  flight->fields.clear();
  flight->payload.clear();
  return flight;
}

void Clients::watch_from(Ticket ticket) {
  while (ticket != next_ticket_ && !pending(ticket).open) ++ticket;
  watching_ = ticket != next_ticket_;
  if (!watching_) return;
  const Pending& entry = pending(ticket);
  scheduler_.schedule_fixed(EventType::first_deadline, entry.request.time + workload_.timeout,
                            order_of(Tier::deadline, entry.index), ticket);
}

PacketEvent* Clients::on_deadline(const Event& event) {
  const auto ticket = static_cast<Ticket>(event.tag);
  if (event.type == EventType::first_deadline) watch_from(in_ring(ticket) ? ticket + 1 : oldest_);
  if (!in_ring(ticket) || !pending(ticket).open) return nullptr;

  Pending& entry = pending(ticket);
  if (entry.retries == workload_.retries) {
    fail(entry);
    return nullptr;
  }
  ++entry.retries;
  if (is_measured(entry)) ++statistics_.requests.retries;
  scheduler_.schedule_fixed(EventType::retry_deadline, scheduler_.now() + workload_.timeout,
                            order_of(Tier::deadline, entry.index), ticket);
  return make_packet(ticket, routes_.nearest_origin(entry.request.client, entry.request.object));
}

void Clients::on_response(const Packet& response) {
  const detail::Transit& transit = response.transit;
  if (transit.request == detail::Transit().request) return;  // a handler asked, not a client
  if (scheduler_.now() - transit.sent > workload_.timeout) ++statistics_.requests.slow_responses;
  if (!in_ring(transit.ticket)) return;
  Pending& entry = pending(transit.ticket);
  if (!entry.open || entry.index != transit.request || entry.request.client != response.destination) return;
  // A part may ask for another object with a copy of the client's request.
  if (transit.is_prefetch_of(response.object)) return;

  const bool hit = transit.answered_by != detail::Transit().answered_by && !response.aggregated;
  add_to_timeline(
      entry, {.completed = 1,
              .measured = is_measured(entry) ? 1U : 0U,
              .hits = hit ? 1U : 0U,
              .latency_ns = static_cast<std::uint64_t>((scheduler_.now() - entry.request.time).count())});
  statistics_.deliveries.at(scheduler_.now()) += {1, response.size.count};
  if (is_measured(entry)) measure(entry, response, hit);
  close(entry, &response);
}

inline void Clients::add_to_timeline(const Pending& entry, const RequestInterval& outcome) {
  statistics_.timeline.at(entry.request.time) += outcome;
  if (statistics_.stated_timeline) statistics_.stated_timeline->at(entry.request.time) += outcome;
}

inline void Clients::measure(const Pending& entry, const Packet& response, bool hit) {
  const detail::Transit& transit = response.transit;
  const bool from_origin = transit.answered_by == detail::Transit().answered_by;
  RequestCounts& counts = statistics_.requests;
  const std::uint64_t size = objects_.size(entry.request.object).count;
  const std::uint64_t one_if_hit = hit ? 1 : 0;
  counts.hits += one_if_hit;
  counts.retry_hits += transit.sent > entry.request.time ? one_if_hit : 0;
  if (transit.diverted && hit && !routes_.passes(entry.request.client, transit.origin, response.source))
    ++counts.off_path_hits;
  counts.origin_requests += from_origin ? 1U : 0U;
  counts.aggregated += !from_origin && !hit ? 1U : 0U;
  counts.bytes += size;
  counts.hit_bytes += one_if_hit * size;
  statistics_.hits.at(response.source) += one_if_hit;

  counts.hops += transit.request_hops;
  counts.download_hops += response.hops;
  // While the origin is out of reach there is nothing to compare with, and no saving is claimed.
  const std::uint64_t origin_parts =
      entry.origin_hops < 0 ? response.hops * RequestCounts::kLinkParts
                            : static_cast<std::uint64_t>(entry.origin_hops * RequestCounts::kLinkParts);
  counts.origin_footprint += __uint128_t{size} * origin_parts;
  if (entry.origin_hops > 0) {
    ++counts.remote;
    const double stretch = transit.request_hops / static_cast<double>(entry.origin_hops);
    counts.stretch += static_cast<std::uint64_t>(stretch * RequestCounts::kStretchParts);
  }
  const Time latency = scheduler_.now() - entry.request.time;
  counts.latency_ns += static_cast<std::uint64_t>(latency.count());
  statistics_.latency.add(latency);
  ObjectCounts& object = statistics_.objects[entry.request.object];
  ++object.requests;
  object.hits += one_if_hit;
  object.hops += transit.request_hops;
  object.download_hops += response.hops;
}

void Clients::fail(Pending& entry) {
  add_to_timeline(entry, {.failed = 1, .measured = is_measured(entry) ? 1U : 0U});
  if (is_measured(entry)) {
    ++statistics_.requests.failed;
    ++statistics_.objects[entry.request.object].requests;
    ++statistics_.objects[entry.request.object].failed;
  }
  close(entry, nullptr);
}

void Clients::log(const Pending& entry, const Packet* response) const {
  using Outcome = RequestRecord::Outcome;
  const Outcome outcome = response == nullptr                                              ? Outcome::failed
                          : response->transit.answered_by == detail::Transit().answered_by ? Outcome::origin
                          : response->aggregated ? Outcome::aggregated
                                                 : Outcome::hit;
  const auto [time, client, object] = entry.request;
  observer_.conclude(
      {entry.index, time, client, object, entry.retries, outcome, response, scheduler_.now() - time});
}

inline void Clients::close(Pending& entry, const Packet* response) {
  if (workload_.logged) [[unlikely]] {
    log(entry, response);
  }
  entry.open = false;
  scheduler_.close_work();
  while (oldest_ != next_ticket_ && !pending(oldest_).open) ++oldest_;
}

void Clients::finish(RunStatistics& statistics) {
  while (oldest_ != next_ticket_) {
    if (is_measured(pending(oldest_))) ++statistics_.requests.cut_off;
    fail(pending(oldest_));
  }
  statistics.requests = statistics_.requests;
  statistics.measured_from =
      statistics_.measured_from - Time(1) <= statistics.end ? statistics_.measured_from : kNever;
  statistics.latency = std::move(statistics_.latency);
  statistics.timeline = std::move(statistics_.timeline);
  statistics.stated_timeline = std::move(statistics_.stated_timeline);
  statistics.deliveries.merge(std::move(statistics_.deliveries));
  statistics.hits = std::move(statistics_.hits);
  statistics.objects = std::move(statistics_.objects);
}

}  // namespace litebed::srouter
