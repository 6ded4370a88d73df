#include "srouter/engine/links.hpp"

#include "srouter/engine/active_part.hpp"

namespace litebed::srouter {

Links::Shaper::Shaper(EventScheduler& scheduler, const Scenario& scenario, LinkId id)
    : transmitter(scheduler, {EventType::link_free, scenario.graph->from(id), id},
                  Random(scenario.seed, id, "link queue")),
      loss_random(scenario.seed, id, "link loss"),
      jitter_random(scenario.seed, id, "link jitter") {
  jitter.link = id;
  if (scenario.timeline.links)
    meter = std::make_unique<Meter>(Meter{Timeline<LinkInterval>(scenario.timeline)});
}

Links::Links(const Scenario& scenario, EventScheduler& scheduler, PartitionBoundary& boundary,
             Observer& observer)
    : scenario_(scenario),
      scheduler_(scheduler),
      boundary_(boundary),
      observer_(observer),
      links_(scenario.graph->links()) {
  const Graph& graph = *scenario.graph;
  for (LinkId id = 0; id < graph.links(); ++id) {
    const LinkSettings& settings = scenario.links[id];
    links_[id].to = graph.to(id);
    links_[id].delay = settings.delay;
    links_[id].plain = !settings.bandwidth.limited() && !settings.loss.any() &&
                       settings.jitter == Time::zero() && !settings.queue.policy &&
                       !scenario.timeline.links && scheduler.tracer() == nullptr;
    links_[id].observed_at_start = links_[id].observed_at_end = scheduler.tracer() != nullptr;
  }
  for (const LinkId id : scenario.captures) {
    links_[id].plain = false;
    links_[id].observed_at_start = true;
    links_[reverse(id)].observed_at_end = true;
  }
  schedule_changes(0, {});
}

void Links::schedule_changes(std::size_t first, const LatestArrivals& arrivals) {
  const std::vector<LinkChange>& changes = scenario_.link_changes;
  const auto is_local = [this](const LinkChange& change) {
    return boundary_.is_local(scenario_.graph->from(change.link));
  };
  for (const LinkChange& change : std::span(changes).subspan(first)) {
    if (!is_local(change)) continue;
    Link& link = links_[change.link];
    Shaper& shaper = link.shaper ? *link.shaper : make_shaper(change.link);
    shaper.goes_down_at = kNever;
    if (std::exchange(link.plain, false) && arrivals.contains(change.link))
      shaper.last_arrival = arrivals.at(change.link);
  }
  next_outage_.resize(changes.size());
  for (std::size_t index = changes.size(); index-- > first;) {
    const LinkChange& change = changes[index];
    if (!is_local(change)) continue;
    Shaper& shaper = *links_[change.link].shaper;
    next_outage_[index] = shaper.goes_down_at;
    if (!change.up) shaper.goes_down_at = change.time;
    scheduler_.schedule_fixed(EventType::link_change, change.time, order_of(Priority::change, index), index);
  }
}

void Links::on_kinds_moved() {
  for (const Link& link : links_) {
    if (link.shaper) link.shaper->settings = &scenario_.links.kinds[link.shaper->kind];
  }
}

Links::Shaper& Links::make_shaper(LinkId id) {
  links_[id].shaper = std::make_unique<Shaper>(scheduler_, scenario_, id);
  configure(id, scenario_.links.kind_of[id]);
  Shaper& shaper = *links_[id].shaper;
  // Starting from the stationary state gives even a short run the stated loss rate.
  const Loss& loss = shaper.settings->loss;
  shaper.in_bad_state = loss.good_to_bad > 0 && shaper.loss_random.chance(loss.share_in_bad());
  return shaper;
}

void Links::configure(LinkId id, std::uint32_t kind) {
  const LinkSettings& settings = scenario_.links.kinds.at(kind);
  Shaper& shaper = *links_[id].shaper;
  shaper.kind = kind;
  links_[id].delay = settings.delay;
  shaper.settings = &settings;
  shaper.random = settings.loss.any() || settings.jitter > Time::zero();
  shaper.transmitter.configure(settings.bandwidth, settings.queue);
}

void Links::drop(LinkId id, PacketEvent* packet, Drop cause) {
  Shaper& shaper = *links_[id].shaper;
  ++(cause == Drop::loss ? shaper.dropped_loss : shaper.dropped_down);
  if (PacketTracer* tracer = scheduler_.tracer())
    tracer->on_dropped(*packet, {scheduler_.now(), scenario_.graph->from(id), id}, name_of(cause));
  scheduler_.destroy(packet);
}

void Links::observe_departure(LinkId id, const Packet& packet, Time sent_at) {
  PacketTracer* tracer = scheduler_.tracer();
  if (tracer == nullptr) return observer_.capture(id, scheduler_.now(), packet);
  tracer->on_transmitted(packet, {scheduler_.now(), scenario_.graph->from(id), id}, sent_at);
}

void Links::observe_arrival(LinkId id, const Packet& packet) {
  PacketTracer* tracer = scheduler_.tracer();
  if (tracer == nullptr) return observer_.capture(reverse(id), scheduler_.now(), packet);
  tracer->on_arrived(packet, scheduler_.now());
}

bool Links::is_lost(Shaper& shaper) {
  const Loss& loss = shaper.settings->loss;
  if (loss.good_to_bad == 0) return shaper.loss_random.chance(loss.in_good);
  if (shaper.loss_random.chance(shaper.in_bad_state ? loss.bad_to_good : loss.good_to_bad)) {
    shaper.in_bad_state = !shaper.in_bad_state;
  }
  return shaper.loss_random.chance(shaper.in_bad_state ? loss.in_bad : loss.in_good);
}

Time Links::add_jitter(Shaper& shaper, Time arrival) {
  const Time jitter = shaper.settings->jitter;
  arrival += Time(shaper.jitter_random.below(2 * static_cast<std::uint64_t>(jitter.count()) + 1)) - jitter;
  if (jitter > Time::zero() && !shaper.settings->states_reorder) {
    ++shaper.jitter.packets;
    shaper.jitter.delay_ns += static_cast<double>(shaper.settings->delay.count());
    shaper.jitter.held_back_ns +=
        static_cast<double>(std::max(shaper.last_arrival - arrival, Time::zero()).count());
  }
  return arrival;
}

void Links::on_free(LinkId id) {
  Shaper& shaper = *links_[id].shaper;
  shaper.transmitter.serve([&](PacketEvent* next, Time sent_at) { transmit(id, shaper, next, sent_at); });
  if (shaper.meter) read_meter(id);
}

void Links::read_meter(LinkId id) {
  const Shaper& shaper = *links_[id].shaper;
  Meter& meter = *shaper.meter;
  const LinkCounts sums = counts(id);
  const std::uint64_t queued = shaper.transmitter.packets();
  meter.timeline.at(scheduler_.now()) +=
      {sums.bytes - meter.bytes, sums.dropped.total() - meter.dropped, queued, queued};
  meter.bytes = sums.bytes;
  meter.dropped = sums.dropped.total();
}

bool Links::change(std::size_t index) {
  const LinkChange& change = scenario_.link_changes[index];
  configure(change.link, change.kind);
  Shaper& shaper = *links_[change.link].shaper;
  const bool was_up = std::exchange(shaper.up, change.up);
  shaper.goes_down_at = next_outage_[index];
  if (!change.up) shaper.dropped_down += shaper.transmitter.flush(name_of(Drop::link_down));
  if (shaper.meter) read_meter(change.link);
  return was_up != change.up;
}

LinkCounts Links::counts(LinkId id) const {
  const Link& link = links_[id];
  LinkCounts counts{.link = id,
                    .sent = link.sent,
                    .delivered = link.delivered,
                    .bytes = link.bytes,
                    .measured_bytes = link.measured_bytes};
  if (const Shaper* shaper = link.shaper.get()) {
    counts.dropped[Drop::loss] = shaper->dropped_loss;
    counts.dropped[Drop::queue_full] = shaper->transmitter.drops().full;
    counts.dropped[Drop::queue_policy] = shaper->transmitter.drops().policy;
    counts.dropped[Drop::link_down] = shaper->dropped_down;
  }
  return counts;
}

LinkUse Links::use(LinkId id) const {
  const Shaper* shaper = links_[id].shaper.get();
  const LinkCounts so_far = counts(id);
  const std::size_t queued = shaper == nullptr ? 0 : shaper->transmitter.packets();
  return {.up = shaper == nullptr || shaper->up,
          .delay = links_[id].delay,
          .bandwidth = settings(id).bandwidth.mean(),
          .packets_carried = so_far.sent - so_far.dropped.total() - queued,
          .bytes_carried = {so_far.bytes},
          .packets_dropped = so_far.dropped.total(),
          .packets_queued = queued};
}

void Links::transfer(State& state, const std::function<bool(RouterId)>& selected) {
  for (LinkId id = 0; id < links_.size(); ++id) {
    if (selected(links_[id].to)) state(links_[id].delivered);
    if (selected(scenario_.graph->from(id))) transfer_sending_end(state, id);
  }
}

void Links::transfer_sending_end(State& state, LinkId id) {
  Link& link = links_[id];
  active_part.at_router(scenario_.graph->vid(scenario_.graph->from(id)));
  std::int64_t kind = link.shaper ? std::int64_t{link.shaper->kind} : -1;
  state(link.sent, link.bytes, link.measured_bytes, kind);
  if (kind < 0) return;
  Shaper& shaper = link.shaper ? *link.shaper : make_shaper(id);
  configure(id, static_cast<std::uint32_t>(kind));
  state(shaper.up, shaper.in_bad_state, shaper.goes_down_at, shaper.last_arrival, shaper.loss_random,
        shaper.jitter_random, shaper.dropped_loss, shaper.dropped_down, shaper.jitter, shaper.transmitter);
  if (shaper.meter) state(*shaper.meter);
}

void Links::forget_departed() {
  for (LinkId id = 0; id < links_.size(); ++id) {
    Link& link = links_[id];
    if (!boundary_.is_local(link.to)) link.delivered = 0;
    if (boundary_.is_local(scenario_.graph->from(id))) continue;
    link.sent = link.bytes = link.measured_bytes = 0;
    link.shaper.reset();
  }
}

void Links::finish(RunStatistics& statistics) const {
  statistics.traffic = traffic_;
  std::vector<LinkId> cut_off = cut_off_;
  std::sort(cut_off.begin(), cut_off.end());
  auto next_cut = cut_off.begin();
  statistics.links.reserve(static_cast<std::size_t>(
      std::ranges::count_if(links_, [](const Link& link) { return link.sent + link.delivered > 0; })));
  for (LinkId id = 0; id < links_.size(); ++id) {
    LinkCounts row = counts(id);
    const Shaper* shaper = links_[id].shaper.get();
    if (shaper != nullptr) row.dropped[Drop::run_end] = shaper->transmitter.packets();
    if (shaper != nullptr && shaper->jitter.held_back_ns > 0) statistics.jitter.push_back(shaper->jitter);
    if (shaper != nullptr && shaper->meter)
      statistics.link_timelines.push_back({id, shaper->meter->timeline});
    for (; next_cut != cut_off.end() && *next_cut == id; ++next_cut) ++row.dropped[Drop::run_end];
    if (row.sent + row.delivered + row.dropped.total() > 0) statistics.links.push_back(row);
  }
}

}  // namespace litebed::srouter
