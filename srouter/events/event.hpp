#pragma once

#include <litebed/packet.hpp>

namespace litebed::srouter {

enum class EventType : std::uint8_t {
  // These are a PacketEvent.
  arrival,    ///< a packet comes off link `tag`
  chain,      ///< a packet enters the chain at `position`
  verdict,    ///< a held packet gets verdict `tag` of the handler at `position`
  service,    ///< an origin is done with a request
  delivery,   ///< the outcome of an application's request enters the cqueue
  departure,  ///< a packet leaves the equeue for link `tag`
  // These are an Event without a packet.
  link_free,
  iqueue_free,
  equeue_free,
  application_start,
  application_timer,
  // These are dropped once the run's work is done.
  handler_timer,
  cancelled,
  request,
  first_deadline,
  retry_deadline,
  download_deadline,
  link_change,
  router_change,
  route_change,
};

constexpr bool carries_packet(EventType type) { return type <= EventType::departure; }
constexpr bool is_dropped_at_end(EventType type) { return type >= EventType::handler_timer; }

/// Events due at the same time run in this order. New requests come last, so that over links that take no
/// time a request ends before the next one starts.
enum class Priority : std::uint8_t { change, router, deadline, request };

constexpr std::uint64_t order_of(Priority priority, std::uint64_t rank) {
  return static_cast<std::uint64_t>(priority) << 62 | rank;
}

/// The first sequence number of the events that a router causes. The numbers do not depend on the
/// partitioning.
constexpr std::uint64_t first_order_of(RouterId router) {
  return order_of(Priority::router, std::uint64_t{router} << 38);
}

/// What `Transit::answered_by` holds for a response that no handler has made.
inline constexpr std::uint16_t kAnsweredByOrigin = detail::Transit().answered_by;

/// Something that is due at a point of emulated time. Events run in order of (due, order), and `order` does
/// not depend on the placement, which is why a run repeats exactly. `tag` and `position` depend on the type.
struct Event {
  Time due{};
  std::uint64_t order = 0;
  Event* next = nullptr;
  std::uint64_t tag = 0;
  RouterId router = kNoRouter;
  std::uint16_t position = 0;
  EventType type = EventType::cancelled;

  /// Times are never negative, so one comparison orders two events.
  [[nodiscard]] __uint128_t key() const { return static_cast<__uint128_t>(due.count()) << 64 | order; }
};

/// A packet together with its next event, so that forwarding allocates nothing. A packet has at most one
/// event at a time.
struct PacketEvent : Event, Packet {
  /// `handler`: a handler holds it. `resumed`: that handler has given its verdict, which is scheduled.
  enum class Owner : std::uint8_t { engine, handler, resumed };

  Owner owner = Owner::engine;
  /// Whether it counts as work; see EventScheduler.
  bool keeps_run_alive = false;
  Time queued_at{};
};

}  // namespace litebed::srouter
