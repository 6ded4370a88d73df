#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

/// Mobility with a location server.
///
/// 1. When an end point attaches, its new router registers it at the server.
/// 2. An interest is routed to the router where its sender believes the peer to be.
/// 3. With each retry of an interest that timed out, the sender's router asks the server for the peer's
///    router.
/// 4. The reply is passed to the end point, which sends its interests there from then on.
///
/// The server answers queries and relays no traffic.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.4.
class RendezvousPoint final : public CentralScheme {
 public:
  explicit RendezvousPoint(const Params& params) : CentralScheme("rendezvous_point", params) {}

 private:
  Verdict on_interest(Packet& interest, Router& router) override {
    if (interest.hops == 0 && interest.field(kRetry) != 0) {
      Packet query = message(kQuery, interest, server_);
      query.set_field(kPeer, interest.field(kPeer));
      router.send(query);
    }
    return forward_toward(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t type, Packet& packet, Router& router) override {
    if (packet.destination != router.id()) return;
    if (type == kRegister) update_location(packet, packet.source, router);
    if (type == kReply) notify_location(packet.field(kPeer), router_in(packet, kLocator), router);
    if (type != kQuery || !locations_.contains(packet.field(kName))) return;
    Packet reply = message(kReply, packet, packet.source);
    reply.set_field(kPeer, packet.field(kPeer));
    reply.set_field(kLocator, locations_[packet.field(kName)].router);
    router.send(reply);
  }
};

}  // namespace

LITEBED_HANDLER(RendezvousPoint, "rendezvous_point",
                "Mobility: end points register their location at a server. A peer asks the server when an "
                "interest (a request for data) times out.",
                LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility
