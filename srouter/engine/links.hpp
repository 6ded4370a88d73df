#pragma once

#include <map>

#include <litebed/prefetch.hpp>
#include <litebed/router.hpp>

#include "srouter/engine/observer.hpp"
#include "srouter/engine/partition_boundary.hpp"
#include "srouter/engine/transmitter.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// For links that carry packets, when the last of those arrives.
using LatestArrivals = std::map<LinkId, Time>;

/// Emulates the links that start at a partition's routers. A packet waits in the link's queue, is transmitted
/// at the link's bandwidth, may be lost, and arrives after the propagation delay. All of that is decided at
/// the sending end; only the arrival is counted at the other. Every packet that is sent ends up as delivered,
/// or as dropped for one cause.
class Links {
 public:
  Links(const Scenario& scenario, EventScheduler& scheduler, PartitionBoundary& boundary, Observer& observer);

  [[nodiscard]] RouterId to(LinkId id) const { return links_[id].to; }

  void prefetch_memory(LinkId id) const {
    if (id < links_.size()) prefetch_bytes(&links_[id], sizeof(Link));
  }

  void send(LinkId id, PacketEvent* packet) {
    Link& link = links_[id];
    ++link.sent;
    if (link.plain) return propagate(id, packet, scheduler_.now() + link.delay);
    Shaper& shaper = link.shaper ? *link.shaper : make_shaper(id);
    if (!shaper.up) [[unlikely]] {
      drop(id, packet, Drop::link_down);
    } else {
      shaper.transmitter.offer(packet,
                               [&](PacketEvent* next, Time sent_at) { transmit(id, shaper, next, sent_at); });
    }
    if (shaper.meter) [[unlikely]] {
      read_meter(id);
    }
  }

  void on_arrival(LinkId id, const Packet& packet) {
    Link& link = links_[id];
    ++link.delivered;
    if (packet.kind == PacketKind::control) {
      traffic_.control_bytes += packet.size.count;
      if (packet.transit.measured_traffic) traffic_.measured_control_bytes += packet.size.count;
    }
    if (link.observed_at_end) [[unlikely]] {
      observe_arrival(id, packet);
    }
  }

  void on_free(LinkId id);
  /// Schedules the scenario's link changes from `first` on. `arrivals` has what is on those links already.
  void schedule_changes(std::size_t first, const LatestArrivals& arrivals);
  /// Call it when the scenario has got further kinds of links.
  void on_kinds_moved();
  /// Applies one of the scenario's link changes. Returns whether that took the link down, or brought it up.
  bool change(std::size_t index);
  /// The run ended while a packet was on this link.
  void cut_off(LinkId id) { cut_off_.push_back(id); }

  /// As they are now.
  [[nodiscard]] const LinkSettings& settings(LinkId id) const {
    return links_[id].shaper ? *links_[id].shaper->settings : scenario_.links[id];
  }
  [[nodiscard]] LinkUse use(LinkId id) const;
  [[nodiscard]] LinkCounts counts(LinkId id) const;
  /// Saves or loads what this partition has of the links at the routers that `selected` accepts.
  void transfer(State& state, const std::function<bool(RouterId)>& selected);
  /// Saves or loads one link that starts here, all but its count of deliveries.
  void transfer_sending_end(State& state, LinkId id);
  /// Drops what it has of the links at routers that are no longer local.
  void forget_departed();
  TrafficCounts& traffic() { return traffic_; }
  void finish(RunStatistics& statistics) const;

 private:
  /// A link's timeline, and the sums that are in it so far.
  struct Meter {
    Timeline<LinkInterval> timeline;
    std::uint64_t bytes = 0;
    std::uint64_t dropped = 0;

    void transfer(State& state) { state(timeline, bytes, dropped); }
  };

  /// The state of a link that has more than a constant delay: a bandwidth, loss, jitter or failures.
  struct Shaper {
    Shaper(EventScheduler& scheduler, const Scenario& scenario, LinkId id);

    bool up = true;
    bool in_bad_state = false;
    /// Whether loss or jitter have to be drawn.
    bool random = false;
    /// The index of `settings` among the scenario's.
    std::uint32_t kind = 0;
    /// Packets that would arrive at or after this are lost with the link.
    Time goes_down_at = kNever;
    Time last_arrival{};
    Transmitter transmitter;
    const LinkSettings* settings = nullptr;
    Random loss_random;
    Random jitter_random;
    std::uint64_t dropped_loss = 0;
    std::uint64_t dropped_down = 0;
    JitterCounts jitter;
    /// Null unless the job asks for the links' timelines.
    std::unique_ptr<Meter> meter;
  };

  struct Link {
    Time delay{};
    std::uint64_t sent = 0;
    std::uint64_t delivered = 0;
    std::uint64_t bytes = 0;
    std::uint64_t measured_bytes = 0;
    std::unique_ptr<Shaper> shaper;
    RouterId to = kNoRouter;
    /// It is only a constant delay, and needs no Shaper.
    bool plain = true;
    bool observed_at_start = false;
    bool observed_at_end = false;
  };

  /// The packet has left the queue, and its last bit is out at `sent_at`.
  void transmit(LinkId id, Shaper& shaper, PacketEvent* packet, Time sent_at) {
    if (links_[id].observed_at_start) [[unlikely]] {
      observe_departure(id, *packet, sent_at);
    }
    Time arrival = sent_at + links_[id].delay;
    if (shaper.random) {
      if (is_lost(shaper)) return drop(id, packet, Drop::loss);
      arrival = add_jitter(shaper, arrival);
    }
    if (arrival < shaper.last_arrival && !shaper.settings->reorder) arrival = shaper.last_arrival;
    if (arrival >= shaper.goes_down_at) [[unlikely]] {
      return drop(id, packet, Drop::link_down);
    }
    shaper.last_arrival = arrival;
    propagate(id, packet, arrival);
  }

  void propagate(LinkId id, PacketEvent* packet, Time arrival) {
    Link& link = links_[id];
    link.bytes += packet->size.count;
    if (packet->transit.measured_traffic) {
      const std::uint64_t as_response = packet->kind == PacketKind::response ? packet->size.count : 0;
      const bool has_no_object = packet->kind == PacketKind::request || packet->kind == PacketKind::refusal;
      link.measured_bytes += has_no_object ? packet->size.count : as_response;
      traffic_.response_bytes += as_response;
    }
    packet->tag = id;
    scheduler_.prepare(packet, EventType::arrival, arrival, link.to);
    if (boundary_.is_local(link.to)) {
      scheduler_.queue().push(packet);
    } else {
      boundary_.export_packet(packet);
    }
  }

  /// `cause` is Drop::loss or Drop::link_down.
  void drop(LinkId id, PacketEvent* packet, Drop cause);
  /// These two are for a link that is captured or traced.
  void observe_departure(LinkId id, const Packet& packet, Time sent_at);
  void observe_arrival(LinkId id, const Packet& packet);
  /// Adds what has happened since the last call to the link's timeline.
  void read_meter(LinkId id);
  static bool is_lost(Shaper& shaper);
  static Time add_jitter(Shaper& shaper, Time arrival);
  Shaper& make_shaper(LinkId id);
  void configure(LinkId id, std::uint32_t kind);

  const Scenario& scenario_;
  EventScheduler& scheduler_;
  PartitionBoundary& boundary_;
  Observer& observer_;
  std::vector<Link> links_;
  /// For each of the scenario's link changes, when that link next goes down.
  std::vector<Time> next_outage_;
  std::vector<LinkId> cut_off_;
  TrafficCounts traffic_;
};

}  // namespace litebed::srouter
