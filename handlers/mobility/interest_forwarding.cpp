#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

/// An interest heads for the end point's first router. It follows any entry that is at least as new as the
/// last one that it followed, and so cannot go in circles.
class InterestForwarding final : public MobilityScheme {
 public:
  InterestForwarding() : MobilityScheme("interest_forwarding") {}

 private:
  static constexpr Name kFollowed = "interest_forwarding.followed";

  bool on_attach(const Packet& attach, Router& router) override {
    update_location(attach, router.id(), router);
    if (router_in(attach, kPrevious) != kNoRouter)
      router.send(message(1, attach, router_in(attach, kPrevious)));
    return true;
  }

  void on_leaving(const Packet& notice, Router& /*router*/) override {
    locations_[notice.field(kName)].away = true;
  }

  Verdict on_interest(Packet& interest, Router& router) override {
    const auto entry = locations_.find(interest.field(kName));
    if (entry == locations_.end() || entry->second.version < interest.field(kFollowed))
      return forward_toward(interest, router_in(interest, kLocator), router);
    interest.set_field(kFollowed, entry->second.version);
    return entry->second.away ? hold(interest, router) : forward(interest, entry->second.router, router);
  }

  void on_message(std::int64_t /*type*/, Packet& packet, Router& router) override {
    if (packet.previous_hop != kNoRouter && update_location(packet, packet.previous_hop, router))
      release(packet.field(kName), router);
  }
};

}  // namespace

LITEBED_HANDLER(InterestForwarding, "interest_forwarding",
                "Mobility: the router that an end point has left keeps its interests, until a message from "
                "the new one lays a trail to it.",
                LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility
