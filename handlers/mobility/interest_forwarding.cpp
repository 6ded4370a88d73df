#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

/// Mobility by forwarding entries from the old router to the new one.
///
/// 1. When an end point leaves, its old router starts to hold its interests, each for at most a second.
/// 2. When it attaches, the new router sends an update to the old one. Each router on the way records the
///    neighbor that the update came from, and the old router releases the held interests.
/// 3. An interest is routed toward the end point's first router, until it meets such an entry and follows
///    that.
///
/// An interest follows only entries at least as new as the last one that it followed, so it cannot loop.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.4.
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
                "Mobility: an end point's old router buffers its interests (requests for data), until an "
                "update from the new router sets up a forwarding path.",
                LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility
