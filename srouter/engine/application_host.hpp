#pragma once

#include <deque>

#include "srouter/engine/router_context.hpp"

namespace litebed::srouter {

/// Runs the applications at a partition's routers: it builds and starts them, and calls them with their
/// packets, timers and descriptors. All methods but build() act on the context's current router.
///
/// A packet that an application is not ready for waits in the router's cqueue. The application is asked
/// again after every call to it, so it gets its packets in order.
class ApplicationHost {
 public:
  /// One of the scenario's applications, at one router.
  struct Instance {
    std::uint16_t entry;
    std::unique_ptr<Application> application;
    Random random;
    bool started = false;
    /// Its share of the router's cqueue.
    std::deque<PacketEvent*> waiting{};
  };

  ApplicationHost(const Scenario& scenario, EventScheduler& scheduler, RouterContext& context)
      : scenario_(scenario), scheduler_(scheduler), context_(context) {}

  /// Makes the instances at the local routers, and schedules their starts.
  void build(const PartitionBoundary& boundary);

  /// The instance that a packet is for; null if there is none.
  Instance* receiver_of(const Packet& packet);
  /// Gives the instance the packet, now or from the cqueue. False if that is full: the caller keeps the
  /// packet.
  bool deliver(Instance& instance, PacketEvent* packet);

  void on_start(const Event& event);
  void on_timer(const Event& event);
  void on_readable(const Watch& watch);
  using Call = std::function<void(Application&, Router&)>;
  void call(std::size_t entry, const Call& call);

  void report(std::vector<Figure>& figures);
  /// Saves or loads the current router's instances. Saving throws Pinned if one of them cannot move.
  void transfer(State& state);
  /// The data packets that all applications have received.
  Timeline<DeliveryInterval>& deliveries() { return deliveries_; }

 private:
  /// The applications of one router.
  struct EndSystem {
    std::vector<std::unique_ptr<Instance>> instances;
    /// The packets that wait for all of them together.
    std::size_t cqueue_length = 0;
  };

  std::span<const std::unique_ptr<Instance>> instances();
  Instance* find_instance(std::size_t entry);
  void count_delivery(const Packet& packet);
  Application& enter(Instance& instance);
  /// Hands over the waiting packets that it is now ready for, and leaves it.
  void drain_and_leave(Instance& instance);

  const Scenario& scenario_;
  EventScheduler& scheduler_;
  RouterContext& context_;
  /// By router. Empty if the job has no applications.
  std::vector<EndSystem> end_systems_;
  Timeline<DeliveryInterval> deliveries_{scenario_.timeline};
};

}  // namespace litebed::srouter
