#pragma once

#include "srouter/engine/application_host.hpp"
#include "srouter/engine/origin_servers.hpp"

namespace litebed::srouter {

/// Takes a packet through an SRouter; forwarder.cpp has the stages in order. It keeps no state of its own,
/// and acts on the context's current router, which the caller has entered.
///
/// Each method takes over the packet that it is given: on return, the packet is scheduled, queued, held by a
/// handler or destroyed.
class Forwarder {
 public:
  /// `clients` is null if the job has no requests.
  Forwarder(const Scenario& scenario, EventScheduler& scheduler, RouterTable& routers, RouterContext& context,
            Links& links, OriginServers& origins, ApplicationHost& applications, ClientInterface* clients)
      : scenario_(scenario),
        graph_(*scenario.graph),
        scheduler_(scheduler),
        routers_(routers),
        context_(context),
        links_(links),
        origins_(origins),
        applications_(applications),
        clients_(clients) {}

  /// The packet has come off a link.
  void on_arrival(PacketEvent* packet);
  void on_iqueue_free();
  /// Packets of clients, applications and handlers enter here, at position 0.
  void run_ihandlers(PacketEvent* packet, std::size_t first_position);
  /// A handler has resumed a packet that it held.
  void on_resume(PacketEvent* packet);
  /// Drops the packets that were held by handlers which are gone.
  void drop_held();
  void on_equeue_free();
  /// The packet is for an application of this router.
  void enter_cqueue(PacketEvent* packet);
  /// The origin has served the request.
  void on_served(PacketEvent* request);

 private:
  void leave_iqueue(PacketEvent* packet, Time received_at);
  template <bool kTraced>
  void run_chain(PacketEvent* packet, std::size_t first_position);
  /// For a router that is down or traced.
  void run_unusual_chain(PacketEvent* packet, std::size_t first_position);
  /// Schedules the packet's next event at this router. `cause` says what takes that time.
  void delay(PacketEvent* packet, EventType next, Time until, const char* cause);
  /// For every verdict but Verdict::pass.
  void apply_verdict(Verdict verdict, PacketEvent* packet);
  /// `answered_by` is the handler's position in the chain, or kAnsweredByOrigin.
  void answer(PacketEvent* packet, std::uint16_t answered_by);
  /// For a response that a handler has given.
  void check_age(Packet& copy);
  void refuse(PacketEvent* packet);
  void turn_back(PacketEvent* packet, std::uint16_t answered_by);
  void bypass(PacketEvent* packet);
  void follow_own_route(PacketEvent* packet);
  void enter_equeue(PacketEvent* packet, LinkId link);
  /// An IPv4 packet's time to live has run out.
  void expire(PacketEvent* packet);
  void leave_equeue(PacketEvent* packet, Time sent_at);
  void ask_origin(PacketEvent* request);
  void drop(PacketEvent* packet, RouterDrop cause);

  const Scenario& scenario_;
  const Graph& graph_;
  EventScheduler& scheduler_;
  RouterTable& routers_;
  RouterContext& context_;
  Links& links_;
  OriginServers& origins_;
  ApplicationHost& applications_;
  ClientInterface* clients_;
};

}  // namespace litebed::srouter
