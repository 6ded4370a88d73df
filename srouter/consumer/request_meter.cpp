#include "srouter/consumer/request_meter.hpp"

#include "srouter/events/event.hpp"

namespace litebed::srouter {

RequestMeter::RequestMeter(const Scenario& scenario, Routes& routes, Observer& observer)
    : objects_(scenario.objects),
      group_of_(scenario.workload->group_of),
      logs_requests_(scenario.workload->logged),
      compares_replicas_(objects_.has_replicas() && scenario.routing.nearest_by == NearestBy::unstated &&
                         !scenario.routing.by_routers),
      routes_(routes),
      observer_(observer) {
  statistics_.groups.resize(scenario.workload->group_names.size());
  statistics_.hits.resize(scenario.graph->routers());
  statistics_.deliveries = Timeline<DeliveryInterval>(scenario.timeline);
  if (scenario.timeline.interval > Time::zero()) statistics_.stated_timeline.emplace(scenario.timeline);
}

template <class Add>
inline void RequestMeter::count(const SentRequest& sent, Add add) {
  if (!sent.measured) return;
  add(statistics_);
  if (!group_of_.empty() && !sent.is_by_application()) [[unlikely]] {
    if (const auto group = group_of_[sent.request.client]) add(statistics_.groups[*group]);
  }
}

void RequestMeter::on_first_send(const SentRequest& sent, RouterId origin) {
  count(sent, [](RequestStatistics& sums) { ++sums.requests.requests; });
  if (compares_replicas_ && sent.measured && has_nearer_replica(sent.request, origin))
    ++statistics_.requests.to_farther_replica;
}

void RequestMeter::on_retry(const SentRequest& sent) {
  count(sent, [](RequestStatistics& sums) { ++sums.requests.retries; });
}

bool RequestMeter::has_nearer_replica(const Request& request, RouterId origin) {
  const RouterId nearest = routes_.nearest(request.client, objects_.origins_of(request.object), true);
  return routes_.length(request.client, nearest) < routes_.length(request.client, origin);
}

void RequestMeter::on_answered(const SentRequest& sent, const Packet& answer, Time now) {
  if (answer.kind == PacketKind::refusal) [[unlikely]] {
    return on_failed(sent, Failure::refused, now);
  }
  on_completed(sent, answer, now);
}

inline void RequestMeter::on_completed(const SentRequest& sent, const Packet& response, Time now) {
  const Outcome outcome = response.transit.answered_by == kAnsweredByOrigin ? Outcome::origin
                          : response.aggregated                             ? Outcome::aggregated
                                                                            : Outcome::hit;
  const Time latency = now - sent.request.time;
  add_to_timelines(sent, {.completed = 1,
                          .measured = sent.measured ? 1U : 0U,
                          .hits = outcome == Outcome::hit ? 1U : 0U,
                          .latency_ns = static_cast<std::uint64_t>(latency.count())});
  statistics_.deliveries.at(now) += {1, response.size.count};
  count(sent, [&](RequestStatistics& sums) { measure(sent, response, outcome, latency, sums); });
  if (sent.measured) {
    statistics_.hits.at(response.source) += outcome == Outcome::hit ? 1U : 0U;
    by_object_.add_completed(sent.request.object, outcome == Outcome::hit, response.transit.request_hops,
                             response.hops);
  }
  log(sent, outcome, &response, now);
}

void RequestMeter::on_failed(const SentRequest& sent, Failure failure, Time now) {
  add_to_timelines(sent, {.failed = 1, .measured = sent.measured ? 1U : 0U});
  count(sent, [&](RequestStatistics& sums) {
    ++sums.requests.failed;
    sums.requests.refused += failure == Failure::refused ? 1U : 0U;
    sums.requests.cut_off += failure == Failure::cut_off ? 1U : 0U;
  });
  if (sent.measured) by_object_.add_failed(sent.request.object);
  log(sent, failure == Failure::refused ? Outcome::refused : Outcome::failed, nullptr, now);
}

void RequestMeter::on_download_begun(const SentRequest& download) {
  count(download, [&](RequestStatistics& sums) {
    ++sums.requests.downloads_begun;
    sums.requests.downloads_by_applications += download.is_by_application() ? 1U : 0U;
  });
}

void RequestMeter::on_download_completed(const SentRequest& download, Time now) {
  const Time taken = now - download.request.time;
  count(download, [&](RequestStatistics& sums) {
    sums.requests.download_ns += static_cast<std::uint64_t>(taken.count());
    sums.download_time.add(taken);
  });
}

inline void RequestMeter::add_to_timelines(const SentRequest& sent, const RequestInterval& counts) {
  statistics_.timeline.at(sent.request.time) += counts;
  if (statistics_.stated_timeline) statistics_.stated_timeline->at(sent.request.time) += counts;
}

inline void RequestMeter::measure(const SentRequest& sent, const Packet& response, Outcome outcome,
                                  Time latency, RequestStatistics& sums) {
  const detail::Transit& transit = response.transit;
  RequestCounts& counts = sums.requests;
  const std::uint64_t size = objects_.size(sent.request.object).count;
  const std::uint64_t one_if_hit = outcome == Outcome::hit ? 1 : 0;
  counts.hits += one_if_hit;
  counts.retry_hits += transit.sent > sent.request.time ? one_if_hit : 0;
  counts.stale_hits += transit.stale ? one_if_hit : 0;
  if ((transit.diverted || transit.rerouted) && outcome == Outcome::hit &&
      !routes_.passes(sent.request.client, transit.origin, response.source))
    ++counts.off_path_hits;
  counts.origin_requests += outcome == Outcome::origin ? 1U : 0U;
  counts.aggregated += outcome == Outcome::aggregated ? 1U : 0U;
  counts.bytes += size;
  counts.hit_bytes += one_if_hit * size;

  counts.hops += transit.request_hops;
  counts.download_hops += response.hops;
  // While the origin is unreachable there is no baseline, so the response counts as saving nothing.
  const std::uint64_t scaled_origin_hops =
      sent.origin_hops < 0 ? response.hops * RequestCounts::kLinkScale
                           : static_cast<std::uint64_t>(sent.origin_hops * RequestCounts::kLinkScale);
  counts.origin_footprint += __uint128_t{size} * scaled_origin_hops;
  if (sent.origin_hops > 0) {
    ++counts.remote;
    const double stretch = transit.request_hops / static_cast<double>(sent.origin_hops);
    counts.stretch += static_cast<std::uint64_t>(stretch * RequestCounts::kStretchScale);
  }
  counts.latency_ns += static_cast<std::uint64_t>(latency.count());
  sums.latency.add(latency);
}

inline void RequestMeter::log(const SentRequest& sent, Outcome outcome, const Packet* response,
                              Time now) const {
  if (!logs_requests_) return;
  const auto [time, client, object] = sent.request;
  observer_.on_request_ended(
      {sent.index, time, client, object, sent.measured, sent.retries, outcome, response, now - time});
}

void RequestMeter::finish(RunStatistics& statistics) {
  statistics.RequestStatistics::merge(statistics_);
  statistics.groups = std::move(statistics_.groups);
  statistics.timeline = std::move(statistics_.timeline);
  statistics.stated_timeline = std::move(statistics_.stated_timeline);
  statistics.deliveries.merge(std::move(statistics_.deliveries));
  statistics.hits = std::move(statistics_.hits);
  statistics.objects = std::exchange(by_object_, {}).list();
}

}  // namespace litebed::srouter
