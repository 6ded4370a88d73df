#pragma once

#include "srouter/consumer/clients.hpp"
#include "srouter/engine/forwarder.hpp"
#include "srouter/partition/prefetcher.hpp"
#include "srouter/statistics/partition_sample.hpp"

namespace litebed::srouter {

/// What the clocks need to know of a partition. Those of several partitions add up.
struct PartitionProgress {
  /// kNever if nothing is due before the run's duration.
  Time next_due = kNever;
  /// When a router last acted.
  Time latest{};
  /// Work; see EventScheduler.
  std::uint64_t opened = 0;
  std::uint64_t closed = 0;
  /// Packets to and from other partitions.
  std::uint64_t exported = 0;
  std::uint64_t imported = 0;
  /// Descriptors that keep the run going.
  std::uint64_t watching = 0;
  /// Partitions that ask all to pause.
  std::uint64_t pausing = 0;

  PartitionProgress& operator+=(const PartitionProgress& other);
};

/// The event loop for a subset of a run's routers. It owns their links, clients and applications, and
/// dispatches each event to them. A clock (srouter/clock) decides when the events run. One thread uses it,
/// and it shares no mutable state with other partitions but the route tables.
class Partition {
 public:
  /// Its packets and timers may take `event_memory`.
  Partition(const Scenario& scenario, SharedRoutes& routes, const Placement& placement, PartitionId self,
            PartitionId partitions, Observer& observer, Bytes event_memory);
  ~Partition() {
    active_part.reset();
    routers_.destroy_handlers();
  }

  [[nodiscard]] Time next_due() const {
    const Event* event = scheduler_.queue().first();
    return event == nullptr || event->due >= scenario_.duration ? kNever : event->due;
  }

  /// The time of some request of the workload, at any client, and not before this partition's next request.
  /// Once the partition has none left, it is the workload's last.
  [[nodiscard]] std::optional<Time> latest_known_request() const {
    return clients_ ? clients_->latest_known_request() : std::nullopt;
  }

  /// Runs the events that are due before `end`, and returns how many they were. It stops after some
  /// thousands, so that a pause or a sample need not wait.
  std::size_t run_before(Time end);
  /// Tells the observer how far emulated time has come. run_before() does that by itself.
  void report_progress() { observer_.on_progress(scheduler_.now()); }
  /// Runs one event. There must be one.
  void run_next();
  /// Tells an application that its descriptor is ready.
  void on_readable(int descriptor, Time now);

  /// Calls the instance of an application at a router, from outside any event. It does nothing if the
  /// router is not local.
  void call_application(RouterId router, std::size_t entry, const ApplicationHost::Call& call);
  /// The run's work is done: timers of handlers and scripted changes stop, and the network drains.
  void stop_background();

  /// Saves the partition's whole state, or loads it into a partition that has just been built with the same
  /// arguments. No packet may be on its way to or from another partition. Saving throws Pinned if a part
  /// cannot be saved, and changes nothing.
  void transfer(State& state);

  // A split moves some routers into a new partition. Sums over routers stay with the old one.

  /// The routers that have a part that cannot be saved, each with the reason.
  std::map<RouterId, std::string> pinned_routers();
  /// Every partition calls it when the placement has got the new partition.
  void add_partition() { boundary_.add_partition(); }
  /// Then the old partition saves the routers of `new_partition`, and drops them.
  void save_split(State& state, PartitionId new_partition);
  /// The new partition, which has just been built, loads them.
  void load_split(State& state);

  // Steering adds changes to the scenario, while all partitions stand still.

  /// The time of the last event that has run.
  [[nodiscard]] Time now() const { return scheduler_.now(); }
  /// Throws if the router is here and cannot restart.
  void check_restart(RouterId router);
  /// Raises the entries of `arrivals` to when the last packet on each of those links arrives here.
  void find_latest_arrivals(LatestArrivals& arrivals);
  /// Call it when the scenario's changes from `from` on have been replaced. That is after now(), and after
  /// the arrival of every packet on a link that goes down. The run then goes on exactly as if the scenario
  /// had always been so. `arrivals` covers the links that had no change before.
  void reschedule_changes(Time from, const LatestArrivals& arrivals);
  /// Computes the route tables that are sure to be needed, so that they make no packet late.
  void prepare_routes();

  /// Fills in the next piece of a sample, which takes some tens of microseconds. True once it is complete.
  bool continue_sample(PartitionSample& sample);

  [[nodiscard]] PartitionProgress progress() const;
  /// `all` is the sum of every partition's last progress.
  RunStatistics finish(const PartitionProgress& all);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  PartitionBoundary& boundary() { return boundary_; }
  [[nodiscard]] const std::vector<Watch>& watches() const { return context_.watches().all(); }
  /// Gives Router::wall_clock its source. Without one, the parts cannot talk to the outside world.
  void set_wall_clock(std::function<Time()> clock) { context_.set_wall_clock(std::move(clock)); }

 private:
  void dispatch(Event* event);
  void dispatch_without_packet(const Event& event);
  void send_request(std::uint64_t index);
  void inject(PacketEvent* packet);
  /// These two are for the current router.
  void start_handlers();
  void restart_router();
  void schedule_router_changes(std::size_t first);
  /// `first_known` counts link changes, as Routes::converge does.
  void schedule_route_changes(std::size_t first_known);
  void change_link(std::size_t index);
  void change_router(const RouterChange& change);
  /// Tells the current router's handlers.
  void tell_of_link(LinkId link, bool up);
  /// Saves or loads the routers that `selected` accepts, with their links, events and requests.
  void transfer_routers(State& state, const std::function<bool(RouterId)>& selected);
  /// kNoRouter for an event that every partition has.
  [[nodiscard]] RouterId router_of(const Event& event) const;

  const Scenario& scenario_;
  Observer& observer_;
  Time next_report_{};
  EventScheduler scheduler_;
  PartitionBoundary boundary_;
  Routes routes_;
  Links links_;
  std::unique_ptr<Clients> clients_;
  RouterTable routers_{scenario_, scheduler_};
  RouterContext context_{scenario_, scheduler_, boundary_, routers_,
                         links_,    routes_,    observer_, clients_.get()};
  OriginServers origins_{scenario_};
  ApplicationHost applications_{scenario_, scheduler_, context_};
  Forwarder forwarder_{scenario_, scheduler_, routers_,      context_,
                       links_,    origins_,   applications_, clients_.get()};
  Prefetcher prefetcher_{scenario_, boundary_, routers_, links_, routes_};
  std::size_t arrivals_ = 0;
  /// The index of the first request that the prefetcher has not had.
  std::uint64_t prefetched_requests_ = 0;
};

}  // namespace litebed::srouter
