#include "srouter/consumer/downloads.hpp"

namespace litebed::srouter {

Downloads::Segment* Downloads::Download::find_open(std::uint32_t number) {
  return number - oldest < asked.size() && asked[number - oldest].sent.open ? &asked[number - oldest]
                                                                            : nullptr;
}

void Downloads::Download::close(Segment& segment) {
  if (segment.attempted_at != kNever) --under_way;
  segment.sent.open = false;
  for (; !asked.empty() && !asked.front().sent.open; ++oldest) asked.pop_front();
}

void Downloads::Download::transfer(State& state) {
  state(whole, application, first_segment, segments, window, timeout, asked, oldest, under_way, attempts,
        lost, deadline, failure);
}

void Downloads::begin_for_client(const Request& request, std::uint64_t first_index, bool measured) {
  context_.enter(request.client);
  begin({first_index, request, 0, 0, measured, true}, 0);
}

void Downloads::begin_for_application(std::uint16_t application, ObjectId object, bool measured) {
  const RouterId router = context_.id();
  std::uint64_t& taken = application_requests_[router];
  const std::uint64_t first_index = first_application_request(router) + taken;
  taken += objects_.segments() == nullptr ? 1 : objects_.segments()->count_of(object);
  if (first_application_request(router) + taken > first_application_request(router + 1))
    throw std::runtime_error("the applications of one router can make at most a billion requests");
  begin({first_index, {scheduler_.now(), router, object}, 0, 0, measured, true}, application);
}

void Downloads::begin(const SentRequest& whole, std::uint16_t application) {
  Download& download = downloads_[whole.index];
  download.whole = whole;
  download.application = application;
  download.first_segment = whole.request.object;
  download.timeout = {workload_.timeout, workload_.least_timeout};
  if (const Segments* segments = objects_.segments()) {
    download.first_segment = segments->first_of(whole.request.object);
    download.segments = segments->count_of(whole.request.object);
    download.window = CongestionWindow(workload_.window);
  }
  scheduler_.open_work();
  meter_.on_download_begun(whole);
  proceed(download, nullptr);
}

void Downloads::proceed(Download& download, const Packet* answer) {
  for (; !download.lost.empty() && (download.failure || download.under_way < download.window.segments());
       download.lost.erase(download.lost.begin())) {
    if (Segment* segment = download.find_open(*download.lost.begin()))
      download.failure ? fail(download, *segment) : send(download, *download.lost.begin());
  }
  while (!download.failure && download.next() < download.segments &&
         download.under_way < download.window.segments())
    send(download, download.next());

  const std::uint64_t id = download.whole.index;
  if (download.asked.empty()) {
    if (!download.failure) meter_.on_download_completed(download.whole, scheduler_.now());
    if (download.whole.is_by_application()) tell_application(download, answer);
    downloads_.erase(id);
    scheduler_.close_work();
  } else if (const Time due = std::max(next_deadline(download), scheduler_.now()); due < download.deadline) {
    download.deadline = due;
    scheduler_.schedule_fixed(EventType::download_deadline, due, order_of(Priority::deadline, id), id);
  }
}

void Downloads::send(Download& download, std::uint32_t number) {
  const Time now = scheduler_.now();
  const Request request{now, download.whole.request.client, download.first_segment + number};
  const RouterId origin = routes_.origin_for_client(request.client, request.object);
  if (number == download.next()) {
    download.asked.push_back(
        {{download.whole.index + number, request, routes_.between(request.client, origin).hops, 0,
          download.whole.measured, true},
         now});
    meter_.on_first_send(download.asked.back().sent, origin);
    // An application may ask for ever without the clock advancing, and a client cannot.
    if (!download.whole.is_by_application()) active_part.count_step();
  } else {
    Segment& segment = *download.find_open(number);
    segment.attempted_at = now;
    ++segment.sent.retries;
    meter_.on_retry(segment.sent);
  }
  ++download.under_way;
  download.attempts.push_back({number, download.window.size(), now});
  PacketEvent* packet =
      download.find_open(number)->sent.make_packet(scheduler_, number, origin, workload_.request_size);
  packet->transit.in_download = true;
  packet->position = 0;
  scheduler_.schedule(packet, EventType::chain, now, request.client);
}

void Downloads::on_answer(const Packet& answer) {
  const Time now = scheduler_.now();
  const auto found = downloads_.find(answer.transit.request - answer.transit.ticket);
  if (found == downloads_.end()) return;
  Download& download = found->second;
  Segment* segment = download.find_open(answer.transit.ticket);
  if (segment == nullptr || !segment->sent.is_ended_by(answer)) return;
  if (objects_.segments() != nullptr && answer.transit.sent != segment->attempted_at)
    meter_.on_slow_response();
  meter_.on_answered(segment->sent, answer, now);
  if (answer.kind == PacketKind::response) {
    download.timeout.on_response(answer.transit.sent, now, download.under_way);
    download.window.on_response(answer.transit.sent, now, download.timeout.round_trip());
  } else if (!download.failure) {
    download.failure = {answer.reason, answer.source};
  }
  download.close(*segment);
  proceed(download, &answer);
}

Time Downloads::next_deadline(Download& download) {
  for (; !download.attempts.empty(); download.attempts.pop_front()) {
    const Attempt& attempt = download.attempts.front();
    if (download.find_open(attempt.segment) != nullptr) return download.timeout.deadline_of(attempt.at);
  }
  return kNever;
}

void Downloads::on_deadline(const Event& event) {
  const auto found = downloads_.find(event.tag);
  if (found == downloads_.end() || found->second.deadline != event.due) return;
  Download& download = found->second;
  context_.enter(download.whole.request.client);
  download.deadline = kNever;
  for (; next_deadline(download) <= event.due; download.attempts.pop_front())
    time_out(download, download.attempts.front());
  proceed(download, nullptr);
}

void Downloads::time_out(Download& download, const Attempt& attempt) {
  Segment& segment = *download.find_open(attempt.segment);
  segment.attempted_at = kNever;
  --download.under_way;
  download.lost.insert(attempt.segment);
  download.window.on_loss(attempt.at, attempt.window, scheduler_.now());
  // A whole object has the fixed time-out of the open-loop clients.
  if (objects_.segments() != nullptr) download.timeout.on_timeout(attempt.at, scheduler_.now());
  if (segment.sent.retries == workload_.retries && !download.failure)
    download.failure = {Reason::timeout, download.whole.request.client};
}

void Downloads::fail(Download& download, Segment& segment) {
  meter_.on_failed(segment.sent, RequestMeter::Failure::timeout, scheduler_.now());
  download.close(segment);
}

void Downloads::tell_application(const Download& download, const Packet* answer) {
  const auto [time, router, object] = download.whole.request;
  PacketEvent* packet = download.whole.make_packet(scheduler_, 0, router, workload_.request_size);
  if (download.failure) {
    packet->kind = PacketKind::refusal;
    std::tie(packet->reason, packet->source) = *download.failure;
  } else {
    static_cast<Packet&>(*packet) = *answer;
    packet->object = object;
    packet->size = objects_.whole().size(object);
  }
  packet->transit.application = download.application;
  scheduler_.schedule(packet, EventType::delivery, scheduler_.now(), router);
}

void Downloads::forget_departed(const PartitionBoundary& boundary) {
  std::erase_if(downloads_,
                [&](const auto& entry) { return !boundary.is_local(entry.second.whole.request.client); });
}

void Downloads::cut_off() {
  for (const auto& [id, download] : std::exchange(downloads_, {})) {
    for (const Segment& segment : download.asked) {
      if (segment.sent.open) meter_.on_failed(segment.sent, RequestMeter::Failure::cut_off, scheduler_.now());
    }
  }
}

}  // namespace litebed::srouter
