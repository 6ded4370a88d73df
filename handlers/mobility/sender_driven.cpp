#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

/// Mobility without a server.
///
/// 1. An interest is routed to the router where its sender believes the peer to be.
/// 2. When an end point attaches, its new router sends an update to the peer's last known router.
/// 3. If the peer is still there, it learns the new location. Otherwise the update is lost.
///
/// So two end points that move at the same time can lose each other.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.4.
class SenderDriven final : public MobilityScheme {
 public:
  SenderDriven() : MobilityScheme("sender_driven") {}

 private:
  bool on_attach(const Packet& attach, Router& router) override {
    Packet update = message(1, attach, router_in(attach, kLocator));
    update.set_field(kPeer, attach.field(kPeer));
    router.send(update);
    return true;
  }

  Verdict on_interest(Packet& interest, Router& router) override {
    return forward_toward(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t /*type*/, Packet& update, Router& router) override {
    if (update.destination == router.id()) notify_location(update.field(kPeer), update.source, router);
  }
};

}  // namespace

LITEBED_HANDLER(SenderDriven, "sender_driven",
                "Mobility: an end point that has moved sends its new location to its peer. If both move at "
                "once, they lose contact.",
                LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility
