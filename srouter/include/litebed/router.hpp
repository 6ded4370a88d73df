#pragma once

#include <memory>
#include <span>
#include <string_view>

#include <litebed/network.hpp>
#include <litebed/packet.hpp>
#include <litebed/random.hpp>

namespace litebed {

class Handler;
class ObjectStore;
using TimerId = std::uint64_t;

struct FutureRequest {
  /// See Packet::request_id.
  std::uint64_t id;
  ObjectId object;
};

/// The state and the counts of the link from this router to a neighbor.
struct LinkUse {
  bool up = true;
  Time delay{};
  Bitrate bandwidth;
  std::uint64_t packets_carried = 0;
  Bytes bytes_carried;
  std::uint64_t packets_dropped = 0;
  std::size_t packets_queued = 0;
  /// Its length by the job's `routing.metric`: 1 for hops, the weight in millionths, or the delay in
  /// nanoseconds.
  std::uint64_t cost = 1;
};

/// The router that a handler or application runs on. Use it only during a call from the engine.
class Router {
 public:
  virtual ~Router() = default;

  [[nodiscard]] RouterId id() const { return id_; }
  [[nodiscard]] const std::string& vid() const { return network().vid(id_); }
  [[nodiscard]] std::span<const RouterId> neighbors() const { return network().neighbors(id_); }
  [[nodiscard]] virtual const Network& network() const = 0;
  [[nodiscard]] virtual const Catalog& catalog() const = 0;

  /// When the current event was due. This is the time to compute with, under both clocks.
  [[nodiscard]] Time now() const { return now_; }
  /// The time that has really passed: a little after now() under the real clock, and now() under the virtual
  /// clock.
  [[nodiscard]] virtual Time wall_clock() const = 0;

  /// The neighbors of `from` on its route to `destination`: several with multipath, none if there is no route
  /// or `from` is the destination. Valid until the next call. See set_route.
  virtual std::span<const RouterId> next_hops(RouterId from, RouterId destination) = 0;
  /// The first of them, or kNoRouter.
  RouterId next_hop(RouterId from, RouterId destination) {
    const auto choices = next_hops(from, destination);
    return choices.empty() ? kNoRouter : choices.front();
  }
  RouterId next_hop(RouterId destination) { return next_hop(id_, destination); }
  /// The hop count of that route (with multipath, the mean); negative if there is none.
  virtual double distance(RouterId from, RouterId destination) = 0;
  double distance(RouterId destination) { return distance(id_, destination); }
  /// The origin that a client at `from` would ask now: the nearest that it can reach, by
  /// `content.nearest_by`. If it can reach none, the first.
  RouterId nearest_origin(RouterId from, ObjectId object) { return choose_origin(from, object); }
  RouterId nearest_origin(ObjectId object) { return choose_origin(id_, object); }
  /// The neighbors to which `from` passes on a message that is to reach, once each, all routers within
  /// `radius` links of `source`. Like routes, this follows the job's events. Valid until the next call.
  virtual std::span<const RouterId> flood_hops(RouterId from, RouterId source, std::uint32_t radius) = 0;
  [[nodiscard]] virtual LinkUse link_use(RouterId neighbor) const = 0;
  /// From now on, this router forwards the packets for `destination` to that neighbor; kNoRouter removes the
  /// route. Only next_hops from this very router follows such routes. All other questions about routes go by
  /// the job's `routing`, and under "none" by the shortest paths of the intact topology.
  virtual void set_route(RouterId /*destination*/, RouterId /*neighbor*/) {
    throw std::logic_error("this router has no routes to set");
  }
  /// Replaces the rest of a response's path by the route from here to its client.
  virtual void take_shortest_path(Packet& response) = 0;

  /// Injects a copy of `packet` here, once the current call has returned. It passes this router's chain.
  virtual void send(const Packet& packet) = 0;
  /// For applications: fetches an object of Catalog::whole as a client would, with its retries and segments,
  /// and counts it in the metrics. on_receive then gets one packet with that `object`: a response of the
  /// whole size, or a refusal if the request was refused or never answered.
  virtual void request(ObjectId /*object*/) { throw std::logic_error("this router takes no requests"); }
  /// Gives the verdict on a packet that this handler held, to take effect after `delay`. It may be
  /// called before on_packet returns Verdict::hold, which is the way to delay a packet.
  virtual void resume(Packet& held, Verdict verdict, Time delay) = 0;
  void resume(Packet& held, Verdict verdict = Verdict::pass) { resume(held, verdict, Time::zero()); }

  /// Calls on_timer(tag) after `delay`. An application's timers keep the run going; a handler's do not.
  virtual TimerId set_timer(Time delay, std::uint64_t tag) = 0;
  TimerId set_timer(Time delay) { return set_timer(delay, 0); }
  /// Does nothing if the timer has already fired.
  virtual void cancel_timer(TimerId timer) = 0;

  /// For applications under the real clock: calls on_readable while the descriptor has input or has
  /// been closed. `hold_run` keeps the run going until unwatch().
  virtual void watch(int descriptor, bool hold_run) = 0;
  virtual void unwatch(int descriptor) = 0;

  /// How long a client waits before it asks again; kNever if neither clients nor applications can ask.
  [[nodiscard]] virtual Time request_timeout() const = 0;
  /// All requests of this router's client in the run, in order. Needs Traits::foresees.
  virtual std::span<const FutureRequest> future_requests() = 0;
  /// The first cache in `router`'s chain; null if it has none or is down. Needs Traits::oracle, and is not
  /// for on_start.
  virtual const ObjectStore* store_at(RouterId router) = 0;

  /// A read-only table that many routers need. `make` is called once in each partition. The table must depend
  /// on the network, the catalog, `name` and `variant` alone. Routes change with the job's events, so ask in
  /// on_start if it uses them.
  template <class Make>
  const auto& shared(Name name, std::uint64_t variant, Make make) {
    using Table = decltype(make());
    std::shared_ptr<const void>& slot = shared_slot(name.hash(), variant);
    if (!slot) slot = std::make_shared<const Table>(make());
    return *static_cast<const Table*>(slot.get());
  }

  /// This handler's or application's own stream of random numbers. Use no other, or runs will not repeat.
  virtual Random& random() = 0;

  /// Adds to a count in the run's `counters`.
  virtual void count(Name counter, std::int64_t amount) = 0;
  void count(Name counter) { count(counter, 1); }
  /// Writes a line to the host's log, with the time, the router and the handler.
  virtual void log(std::string_view text) = 0;

  /// Tells the metrics that a cache was searched for this request. Only clients' requests count, as for hits.
  void count_lookup(const Packet& request) {
    *lookups_ += request.measured() && !request.transit.is_prefetch_of(request.object) ? 1U : 0U;
  }
  /// Whether this very handler gave the response or refusal.
  [[nodiscard]] bool answered(const Packet& response) const {
    return response.source == id_ && response.transit.answered_by == position_;
  }

  [[nodiscard]] virtual std::size_t chain_length() const = 0;
  virtual Handler& handler(std::size_t position) = 0;
  /// The first handler of this router that is a `Wanted`, or null. Look once, in on_start.
  template <class Wanted>
  Wanted* find() {
    for (std::size_t position = 0; position < chain_length(); ++position) {
      if (auto* found = dynamic_cast<Wanted*>(&handler(position))) return found;
    }
    return nullptr;
  }

 protected:
  virtual std::shared_ptr<const void>& shared_slot(std::uint64_t name, std::uint64_t variant) = 0;

  /// The default is for test routers, whose objects have one origin.
  virtual RouterId choose_origin(RouterId /*from*/, ObjectId object) { return catalog().origin(object); }

  Time now_{};
  std::uint64_t* lookups_ = nullptr;
  RouterId id_ = kNoRouter;
  std::uint16_t position_ = 0;
};

}  // namespace litebed
