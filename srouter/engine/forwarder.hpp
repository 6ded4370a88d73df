#pragma once

#include <map>

#include <litebed/application.hpp>
#include <litebed/handler.hpp>
#include <litebed/hash.hpp>
#include <tsl/robin_map.h>

#include "srouter/consumer/clients.hpp"
#include "srouter/engine/active_part.hpp"
#include "srouter/engine/links.hpp"
#include "srouter/engine/network_view.hpp"
#include "srouter/routing/flood_trees.hpp"

namespace litebed::srouter {

/// A descriptor that an application waits for.
struct Watch {
  int descriptor;
  RouterId router;
  std::uint16_t application;
  bool holds_run;
};

/// The SRouters of one partition. To the part that is running, this one object is its own router.
///
/// routers.cpp has a packet's way through a router, router_calls.cpp what the SDK offers,
/// router_life.cpp the start and the end, and router_transfer.cpp the move to another host.
class Routers final : public Router, private State::Custodian {
 public:
  struct Surroundings {
    const Scenario& scenario;
    EventScheduler& scheduler;
    const PartitionBoundary& boundary;
    Links& links;
    Routes& routes;
    Observer& observer;
    Clients* clients;
  };

  explicit Routers(const Surroundings& surroundings);
  ~Routers() override;

  /// Makes `router` the one that acts, at the scheduler's time.
  void enter(RouterId router) {
    node_ = &nodes_[router];
    id_ = router;
    now_ = scheduler_.now();
    lookups_ = &node_->lookups;
    scheduler_.number_by(node_->next_order);
    active_part.at_router(graph_.vid(router));
    active_part.at_time(now_);
  }

  /// Starts fetching what a router's next event will touch, so that the wait overlaps with other work.
  void prefetch(RouterId router) const {
    const Node& node = nodes_[router];
    if (node.chain_length == 0) return;
    __builtin_prefetch(&steps_[node.first_step]);
    const auto* handler = reinterpret_cast<const char*>(node.first_handler);
    // What a handler allocates as it is made tends to lie right behind it.
    for (int offset = 0; offset < 320; offset += 64) __builtin_prefetch(handler + offset);
  }

  // The events of the router that was entered.
  void on_arrival(PacketEvent* flight);
  void run_chain(PacketEvent* flight, std::size_t first_position);
  void on_verdict(PacketEvent* flight);
  void on_service(PacketEvent* flight) {
    origin_served_ += flight->transit.measured_traffic ? 1U : 0U;
    answer(flight, detail::Transit().answered_by);
  }
  void on_iqueue_free();
  void on_equeue_free();
  void on_handler_timer(const Event& event);
  void on_application_start(const Event& event);
  void on_application_timer(const Event& event);
  void on_readable(const Watch& watch);
  void set_up(bool up);

  void read_wall_clock_from(std::function<Time()> clock) { wall_clock_ = std::move(clock); }
  /// From now on handlers' timers do not fire.
  void stop_handler_timers() { handler_timers_stopped_ = true; }
  [[nodiscard]] const std::vector<Watch>& watches() const { return watches_; }
  /// `events` are the scheduler's, which has been transferred. Throws Pinned.
  void transfer(State& state, const std::vector<Event*>& events);
  void finish(RunStatistics& statistics);

  [[nodiscard]] const Network& network() const override { return network_; }
  [[nodiscard]] const Catalog& catalog() const override { return scenario_.objects; }
  [[nodiscard]] Time wall_clock() const override { return wall_clock_ ? wall_clock_() : now_; }
  std::span<const RouterId> next_hops(RouterId from, RouterId destination) override;
  std::span<const RouterId> flood_hops(RouterId from, RouterId source, std::uint32_t radius) override;
  double distance(RouterId from, RouterId destination) override;
  [[nodiscard]] Time request_timeout() const override {
    return scenario_.workload ? scenario_.workload->timeout : kNever;
  }
  std::span<const FutureRequest> future_requests() override;
  const ObjectStore* store_at(RouterId router) override;
  [[nodiscard]] LinkUse link_use(RouterId neighbor) const override;
  void take_shortest_path(Packet& response) override;
  void send(const Packet& packet) override;
  void resume(Packet& held, Verdict verdict, Time delay) override;
  TimerId set_timer(Time delay, std::uint64_t tag) override;
  void cancel_timer(TimerId timer) override;
  void watch(int descriptor, bool hold_run) override;
  void unwatch(int descriptor) override;
  Random& random() override;
  void count(Name counter, std::int64_t amount) override;
  void log(std::string_view text) override;
  [[nodiscard]] std::size_t chain_length() const override { return node_->chain_length; }
  Handler& handler(std::size_t position) override;

 private:
  /// No route is this long, so a packet that gets here is going in circles.
  [[nodiscard]] std::uint32_t hop_limit() const { return 65'535 + 2 * graph_.routers(); }

  struct Step {
    std::unique_ptr<Handler> handler;
    const std::string* name;
    Random random;
  };

  struct Instance {
    std::uint16_t entry;
    std::unique_ptr<Application> application;
    Random random;
    bool started = false;
    std::deque<PacketEvent*> cqueue{};
  };

  /// What most routers never need.
  struct Extras {
    std::unique_ptr<Transmitter> iqueue;
    std::unique_ptr<Transmitter> equeue;
    std::vector<std::unique_ptr<Instance>> applications;
    std::size_t cqueue_packets = 0;
    RouterDrops dropped;
    /// When an origin will be done with the requests that it has, and how many it has had.
    Time busy_until{};
    std::uint64_t services = 0;
    Time first_service{};
    Time last_service{};
  };

  struct Node {
    std::uint64_t next_order = 0;
    std::uint64_t lookups = 0;
    Random multipath;
    std::unique_ptr<Extras> extras;
    const Handler* first_handler = nullptr;
    std::uint32_t first_step = 0;
    /// Packets that its handlers hold and have not resumed.
    std::uint32_t held = 0;
    std::uint16_t chain_length = 0;
    bool up = true;
    bool has_queues = false;
  };

  std::shared_ptr<const void>& shared_slot(std::uint64_t name, std::uint64_t variant) override {
    return shared_[{name, variant}];
  }
  RouterId choose_origin(RouterId from, ObjectId object) override;
  /// Throws unless the running handler has declared the trait.
  void expect_trait(bool Traits::*trait, const char* name) const;

  /// Whether what the running part does now is measured: by the packet that it was called with, and else by
  /// the time.
  [[nodiscard]] bool is_measuring() const;

  void build_router();
  void build_applications();
  void finish_router(RunStatistics& statistics);
  void doubt_origin_load(Report& report) const;
  void transfer_router(State& state);
  void transfer_held(State& state, Packet*& held) override;

  /// Makes the handler at `position`, or the application, the running part.
  Handler& enter_handler(std::size_t position) {
    Step& step = steps_[node_->first_step + position];
    position_ = static_cast<std::uint16_t>(position);
    active_part.enter(Handler::kKind, *step.name);
    return *step.handler;
  }
  Application& enter_application(Instance& instance);
  void leave_application();

  void end_with(Verdict verdict, PacketEvent* flight);
  void answer(PacketEvent* flight, std::uint16_t answered_by);
  void check(const Packet& packet) const {
    if (packet.destination >= graph_.routers() || packet.next_hop != kNoRouter) [[unlikely]] {
      check_addresses(packet);
    }
  }
  void check_addresses(const Packet& packet) const;
  void bypass(PacketEvent* flight);
  void ask_origin(PacketEvent* flight);
  LinkId pick_route(RouterId from, RouterId destination);
  void forward(PacketEvent* flight, LinkId link);
  void after_iqueue(PacketEvent* flight, Time received_at);
  void after_equeue(PacketEvent* flight, Time sent_at);
  void deliver_to_application(PacketEvent* flight);
  void drop(PacketEvent* flight, RouterDrop cause);

  Extras& extras();
  Instance* find_instance(std::size_t entry);
  Instance* find_stand_in(std::size_t entry);
  [[nodiscard]] LinkId link_to(RouterId neighbor) const;
  [[nodiscard]] Time due_after(Time delay) const;
  void count_short_timer();

  const Scenario& scenario_;
  const Graph& graph_;
  EventScheduler& scheduler_;
  const PartitionBoundary& boundary_;
  Links& links_;
  Routes& routes_;
  Observer& observer_;
  Clients* clients_;
  NetworkFacts network_;

  std::vector<Node> nodes_;
  std::vector<Step> steps_;
  Node* node_ = nullptr;
  /// Null unless an application is running.
  Instance* instance_ = nullptr;
  /// The packet that the running handler was called with.
  PacketEvent* offered_ = nullptr;
  bool finishing_ = false;
  std::uint64_t origin_served_ = 0;
  /// To applications.
  Timeline<DeliveryInterval> deliveries_{scenario_.timeline};
  /// Of the router that is being transferred.
  std::uint32_t held_transferred_ = 0;

  tsl::robin_map<TimerId, Event*, IdHash> timers_;
  bool handler_timers_stopped_ = false;
  std::uint64_t short_timers_ = 0;
  tsl::robin_map<std::uint64_t, Counter, IdHash> counters_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::shared_ptr<const void>> shared_;
  std::vector<RouterId> next_hops_;
  FloodTrees flood_trees_{scenario_};
  /// By router, once an oracle has asked.
  std::vector<const ObjectStore*> stores_;
  std::vector<Watch> watches_;
  std::function<Time()> wall_clock_;
};

}  // namespace litebed::srouter
