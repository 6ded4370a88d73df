#pragma once

#include <map>
#include <set>

#include <litebed/handler.hpp>
#include <litebed/hash.hpp>
#include <litebed/prefetch.hpp>
#include <tsl/robin_map.h>

#include "srouter/engine/active_part.hpp"
#include "srouter/engine/transmitter.hpp"
#include "srouter/network/scenario.hpp"
#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// One handler of a router's chain: an ihandler, in LiteLab's terms.
struct ChainEntry {
  std::unique_ptr<Handler> handler;
  const std::string* name;
  Random random;
};

/// A router's ingress and egress queues. Each is null if the job sets no limit that needs it.
struct RouterQueues {
  std::unique_ptr<Transmitter> iqueue;
  std::unique_ptr<Transmitter> equeue;
};

/// What every packet touches of one SRouter. It is kept small; what few routers need is stored elsewhere.
struct RouterState {
  /// Numbers the events that the router causes. It is 0 until the router is built.
  std::uint64_t next_order = 0;
  std::uint64_t lookups = 0;
  Random multipath;
  /// Null if it has neither queue.
  std::unique_ptr<RouterQueues> queues;
  const Handler* first_handler = nullptr;
  std::uint32_t chain_start = 0;
  /// Packets that its handlers hold and have not resumed.
  std::uint32_t held = 0;
  std::uint16_t chain_length = 0;
  bool up = true;
  /// It is up, and no PacketTracer watches it.
  bool plain = true;
  /// An application has had access to its handlers, and may have kept their addresses.
  bool lends_handlers = false;
};

/// The state of a partition's SRouters: their queues, handler chains and drop counts. It has an entry for
/// every router of the network, and only the partition's own are built. The Forwarder moves the packets.
class RouterTable {
 public:
  RouterTable(const Scenario& scenario, EventScheduler& scheduler)
      : scenario_(scenario), scheduler_(scheduler), routers_(scenario.graph->routers()) {}

  /// Makes the router's queues and handlers.
  void build(RouterId id);

  /// Replaces the router's handlers by new ones, which have yet to start. Their random streams go on.
  void renew_handlers(RouterId id);
  /// Whether the event was scheduled by handlers that have been replaced since.
  [[nodiscard]] bool predates_restart(const Event& event) const {
    return !restarts_.empty() && restarts_.contains(event.router) && event.order < restarts_.at(event.router);
  }

  /// For the end, while the `Router` and `Network` that a handler may have kept still exist.
  void destroy_handlers() { chains_.clear(); }

  /// For a router that has moved to another partition.
  void destroy_handlers(RouterId id) {
    for (std::size_t position = 0; position < routers_[id].chain_length; ++position)
      chain_entry(routers_[id], position).handler.reset();
  }

  RouterState& operator[](RouterId id) { return routers_[id]; }
  ChainEntry& chain_entry(const RouterState& router, std::size_t position) {
    return chains_[router.chain_start + position];
  }

  // Each of these three reads what the one before has started to load; see Prefetcher.
  void prefetch_state(RouterId id) const { prefetch_bytes(&routers_[id], sizeof(RouterState)); }
  void prefetch_chain(RouterId id) const {
    const RouterState& router = routers_[id];
    if (router.chain_length == 0) return;
    prefetch_bytes(&chains_[router.chain_start]);
    // What a handler allocates in its constructor tends to lie right behind it.
    prefetch_bytes(router.first_handler, 448);
  }
  /// Returns whether a handler asks for the next step.
  [[nodiscard]] bool hint_handlers(RouterId id, ObjectId object, unsigned step) const {
    const RouterState& router = routers_[id];
    bool wants_more = false;
    active_part.at_router(scenario_.graph->vid(id));
    for (const ChainEntry& entry : std::span(chains_).subspan(router.chain_start, router.chain_length)) {
      active_part.enter(Handler::kKind, *entry.name);
      wants_more |= entry.handler->prefetch_memory(object, step);
    }
    active_part.leave();
    return wants_more;
  }

  /// A router that goes down drops the packets in its queues.
  void set_up(RouterId id, bool up);
  void count_drop(RouterId id, RouterDrop cause) { ++drops_[id][cause]; }
  /// By cause, those of its queues included.
  [[nodiscard]] RouterDrops drops(RouterId id) const;
  /// Keeps a warning about the router for report_warnings(), each text once.
  void warn(RouterId id, std::string text) { warnings_[id].insert(std::move(text)); }
  void report_warnings(RouterId id, Report& report) const;

  /// Saves or loads all of a router but its handlers.
  void transfer(State& state, RouterId id);

 private:
  const Scenario& scenario_;
  EventScheduler& scheduler_;
  std::vector<RouterState> routers_;
  /// All chains, one after the other.
  std::vector<ChainEntry> chains_;
  tsl::robin_map<RouterId, RouterDrops, IdHash> drops_;
  std::map<RouterId, std::set<std::string>> warnings_;
  /// By router, the order of its first event after its latest restart.
  tsl::robin_map<RouterId, std::uint64_t, IdHash> restarts_;
};

/// The random stream of one part at one router. It is keyed by the part's name, so that adding a handler does
/// not change the others' numbers. `repeats` counts the earlier parts of that name at the router.
inline Random random_stream_of(const Scenario& scenario, RouterId router, const std::string& name,
                               std::size_t repeats) {
  return {scenario.seed, std::uint64_t{repeats + 1} << 32 | router, Name::of(name)};
}

}  // namespace litebed::srouter
