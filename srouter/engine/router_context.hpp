#pragma once

#include <map>

#include <litebed/application.hpp>

#include "srouter/engine/client_interface.hpp"
#include "srouter/engine/counters.hpp"
#include "srouter/engine/links.hpp"
#include "srouter/engine/network_view.hpp"
#include "srouter/engine/router_table.hpp"
#include "srouter/engine/timers.hpp"
#include "srouter/engine/watches.hpp"
#include "srouter/routing/flood_trees.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::srouter {

/// Implements the SDK's `Router` for every router of a partition. enter() selects the current router, and
/// enter_handler() or enter_application() the current part. Every call of the SDK acts for those two.
///
/// Arguments come from plugins, so each is checked. No call runs another part: send() and resume() only
/// schedule an event.
class RouterContext final : public Router {
 public:
  /// `clients` is null if the job has no requests.
  RouterContext(const Scenario& scenario, EventScheduler& scheduler, const PartitionBoundary& boundary,
                RouterTable& routers, const Links& links, Routes& routes, Observer& observer,
                ClientInterface* clients);

  // For the engine.

  /// Makes `router` the current one, at the scheduler's time.
  void enter(RouterId router) {
    state_ = &routers_[router];
    id_ = router;
    now_ = scheduler_.now();
    lookups_ = &state_->lookups;
    scheduler_.use_sequence_counter(state_->next_order);
    active_part.at_router(graph_.vid(router));
    active_part.at_time(now_);
  }

  /// Enters each router of the partition in turn, and calls `visit`.
  template <class Visit>
  void for_each_router(Visit visit) {
    for (RouterId router = 0; router < graph_.routers(); ++router) {
      if (!boundary_.is_local(router)) continue;
      enter(router);
      visit();
    }
  }

  /// The caller ends this with `active_part.leave()`, once nothing more can be the handler's fault.
  Handler& enter_handler(std::size_t position) {
    ChainEntry& entry = routers_.chain_entry(*state_, position);
    position_ = static_cast<std::uint16_t>(position);
    active_part.enter(Handler::kKind, *entry.name);
    return *entry.handler;
  }

  /// Enters the handler at `position`, and gives it the packet.
  Verdict call_handler(std::size_t position, PacketEvent* packet) {
    current_packet_ = packet;
    const Verdict verdict = enter_handler(position).on_packet(*packet, *this);
    current_packet_ = nullptr;
    return verdict;
  }

  /// `entry` is its index among the scenario's applications.
  void enter_application(std::uint16_t entry, Random& random) {
    application_ = entry;
    application_random_ = &random;
    active_part.enter(Application::kKind, scenario_.applications[entry].name);
  }

  void leave_application() {
    application_random_ = nullptr;
    active_part.leave();
  }

  RouterState& state() { return *state_; }
  [[nodiscard]] std::uint16_t position() const { return position_; }
  /// Undoes what enter() did to now().
  void restore_time(Time now) { now_ = now; }

  /// Throws if a part has given the packet a destination or a next hop that does not exist.
  void check_addresses(const Packet& packet) const {
    if (packet.destination >= graph_.routers()) [[unlikely]] {
      throw std::logic_error("a packet's destination is no router");
    }
    if (packet.next_hop != kNoRouter) [[unlikely]] {
      static_cast<void>(link_to(packet.next_hop));
    }
  }

  /// From the current router. Throws if there is none.
  [[nodiscard]] LinkId link_to(RouterId neighbor) const;

  /// The next link of the computed route; kNoLink if there is none. With multipath, the current router draws
  /// one.
  LinkId choose_link(RouterId from, RouterId destination) {
    const std::span<const LinkId> choices = routes_.between(from, destination).next;
    if (choices.size() == 1) return choices.front();
    return choices.empty() ? kNoLink : choices[state_->multipath.below(choices.size())];
  }

  /// False if own_link() is sure to give nothing.
  [[nodiscard]] bool has_own_routes() const { return routes_.own().any() || scenario_.routing.by_routers; }
  /// The next link that takes the place of the computed route at the current router, if one does. It is
  /// kNoLink if the router has no route.
  [[nodiscard]] std::optional<LinkId> own_link(RouterId destination) const;
  OwnRoutes& own_routes() { return routes_.own(); }

  /// For when some router's handlers have been replaced.
  void forget_stores() { stores_.clear(); }

  Timers& timers() { return timers_; }
  Counters& counters() { return counters_; }
  [[nodiscard]] const Watches& watches() const { return watches_; }
  void set_wall_clock(std::function<Time()> clock) { wall_clock_ = std::move(clock); }
  /// From now on, handlers cannot set or cancel timers. The caller removes those that are set.
  void stop_handler_timers() { handler_timers_stopped_ = true; }
  void transfer(State& state) { state(handler_timers_stopped_); }

  // For handlers and applications; see Router.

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
  void set_route(RouterId destination, RouterId neighbor) override;
  void take_shortest_path(Packet& response) override;
  void send(const Packet& original) override;
  void request(ObjectId object) override;
  void resume(Packet& held, Verdict verdict, Time delay) override;
  TimerId set_timer(Time delay, std::uint64_t tag) override;
  void cancel_timer(TimerId timer) override;
  void watch(int descriptor, bool hold_run) override;
  void unwatch(int descriptor) override { watches_.remove(descriptor); }
  Random& random() override;
  void count(Name counter, std::int64_t amount) override { counters_.add(counter, amount, is_measuring()); }
  void log(std::string_view text) override { observer_.log(now_, vid(), *active_part.part(), text); }
  [[nodiscard]] std::size_t chain_length() const override { return state_->chain_length; }
  Handler& handler(std::size_t position) override;

 private:
  std::shared_ptr<const void>& shared_slot(std::uint64_t name, std::uint64_t variant) override {
    return shared_[{name, variant}];
  }
  RouterId choose_origin(RouterId from, ObjectId object) override;

  [[nodiscard]] bool in_application() const { return application_random_ != nullptr; }
  /// Throws unless the current handler has declared the trait.
  void expect_trait(bool Traits::*trait, const char* name) const;
  /// Whether what the current part does counts as after the warm-up. The packet that it was called with
  /// decides, and without one the time does.
  [[nodiscard]] bool is_measuring() const;
  [[nodiscard]] Time due_after(Time delay) const;

  RouterState* state_ = nullptr;
  /// The packet that the current handler was called with, if any.
  PacketEvent* current_packet_ = nullptr;
  /// Null unless the current part is an application.
  Random* application_random_ = nullptr;
  std::uint16_t application_ = 0;
  bool handler_timers_stopped_ = false;

  const Scenario& scenario_;
  const Graph& graph_;
  EventScheduler& scheduler_;
  const PartitionBoundary& boundary_;
  RouterTable& routers_;
  const Links& links_;
  Routes& routes_;
  Observer& observer_;
  ClientInterface* clients_;

  NetworkView network_{scenario_};
  FloodTrees flood_trees_{scenario_};
  Timers timers_{scheduler_, observer_};
  Watches watches_{scheduler_};
  Counters counters_;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::shared_ptr<const void>> shared_;
  std::vector<RouterId> next_hops_;
  /// By router, once an oracle has asked.
  std::vector<const ObjectStore*> stores_;
  std::function<Time()> wall_clock_;
  /// An application has made a request, so the job allows that.
  bool has_requested_ = false;
};

}  // namespace litebed::srouter
