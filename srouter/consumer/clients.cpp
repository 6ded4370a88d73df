#include "srouter/consumer/clients.hpp"

namespace litebed::srouter {

Clients::Clients(const Scenario& scenario, EventScheduler& scheduler, const PartitionBoundary& boundary,
                 RouterContext& context, Routes& routes, Observer& observer)
    : workload_(*scenario.workload),
      scheduler_(scheduler),
      boundary_(boundary),
      routes_(routes),
      source_(workload_, scenario.objects.segments(), boundary),
      meter_(scenario, routes, observer),
      downloads_(scenario, scheduler, context, routes, meter_) {
  // The workload counts as work, which keeps the run going (see EventScheduler), until its last request has
  // been sent.
  scheduler_.open_work();
  schedule_next_request();
}

void Clients::schedule_next_request() {
  if (!source_.advance()) return scheduler_.close_work();
  scheduler_.schedule_fixed(EventType::request, source_.request().time,
                            order_of(Priority::request, source_.index()), source_.index());
}

PacketEvent* Clients::on_request_due() {
  const Request& request = source_.request();
  const bool measured = source_.index() >= workload_.warmup;
  if (!boundary_.is_local(request.client) || source_.has_segments()) [[unlikely]] {
    if (boundary_.is_local(request.client))
      downloads_.begin_for_client(request, source_.first_segment_index(), measured);
    schedule_next_request();
    return nullptr;
  }
  const RouterId origin = routes_.origin_for_client(request.client, request.object);
  const Ticket ticket = outstanding_.add({.index = source_.index(),
                                          .request = request,
                                          .origin_hops = routes_.between(request.client, origin).hops,
                                          .retries = 0,
                                          .measured = measured,
                                          .open = true});
  meter_.on_first_send(outstanding_[ticket], origin);
  scheduler_.open_work();
  if (!deadline_scheduled_) schedule_first_deadline(ticket);
  schedule_next_request();
  return outstanding_[ticket].make_packet(scheduler_, ticket, origin, workload_.request_size);
}

void Clients::schedule_first_deadline(std::optional<Ticket> ticket) {
  deadline_scheduled_ = ticket.has_value();
  if (!ticket) return;
  const SentRequest& sent = outstanding_[*ticket];
  scheduler_.schedule_fixed(EventType::first_deadline, sent.request.time + workload_.timeout,
                            order_of(Priority::deadline, sent.index), *ticket);
}

PacketEvent* Clients::on_deadline(const Event& event) {
  const auto ticket = static_cast<Ticket>(event.tag);
  if (event.type == EventType::first_deadline) schedule_first_deadline(outstanding_.next_open_after(ticket));
  SentRequest* sent = outstanding_.find_open(ticket);
  if (sent == nullptr) return nullptr;
  if (sent->retries == workload_.retries) {
    fail(*sent, RequestMeter::Failure::timeout);
    return nullptr;
  }
  ++sent->retries;
  meter_.on_retry(*sent);
  scheduler_.schedule_fixed(EventType::retry_deadline, scheduler_.now() + workload_.timeout,
                            order_of(Priority::deadline, sent->index), ticket);
  return sent->make_packet(scheduler_, ticket,
                           routes_.origin_for_client(sent->request.client, sent->request.object),
                           workload_.request_size);
}

void Clients::on_response(const Packet& response) {
  const detail::Transit& transit = response.transit;
  if (transit.request == detail::Transit().request) return;  // a handler asked, not a client
  if (scheduler_.now() - transit.sent > workload_.timeout && !source_.has_segments())
    meter_.on_slow_response();
  if (transit.in_download) [[unlikely]] {
    return downloads_.on_answer(response);
  }
  SentRequest* sent = outstanding_.find_open(transit.ticket);
  if (sent == nullptr || !sent->is_ended_by(response)) return;
  meter_.on_answered(*sent, response, scheduler_.now());
  close(*sent);
}

void Clients::fail(SentRequest& sent, RequestMeter::Failure failure) {
  meter_.on_failed(sent, failure, scheduler_.now());
  close(sent);
}

inline void Clients::close(SentRequest& sent) {
  outstanding_.close(sent);
  scheduler_.close_work();
}

void Clients::forget_departed() {
  outstanding_.close_if([this](const SentRequest& sent) { return !boundary_.is_local(sent.request.client); });
  downloads_.forget_departed(boundary_);
}

void Clients::finish(RunStatistics& statistics) {
  while (!outstanding_.empty()) fail(outstanding_.oldest(), RequestMeter::Failure::cut_off);
  downloads_.cut_off();
  meter_.finish(statistics);
  // The warm-up ends 1 ns after the first measured request, which may have been the last event.
  statistics.measured_from = measured_from() - Time(1) <= statistics.end ? measured_from() : kNever;
}

}  // namespace litebed::srouter
