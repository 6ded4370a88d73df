#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

/// Mobility with a relay.
///
/// 1. An end point's router reports to the server when the end point attaches, and when it leaves.
/// 2. Every interest is routed to the server first, and from there to its end point's registered router.
/// 3. While the end point is away or unknown, the server holds its interests, for at most a second.
///
/// No interest is delivered before it has passed the server.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.4.
class IndirectionPoint final : public CentralScheme {
 public:
  explicit IndirectionPoint(const Params& params) : CentralScheme("indirection_point", params) {}

 private:
  static constexpr Name kRelayed = "indirection_point.relayed";

  void on_leaving(const Packet& notice, Router& router) override {
    router.send(message(kAway, notice, server_));
  }

  [[nodiscard]] bool may_deliver(const Packet& interest, const Router& router) const override {
    return interest.field(kRelayed) != 0 || router.id() == server_;
  }

  Verdict on_interest(Packet& interest, Router& router) override {
    if (interest.field(kRelayed) == 0) {
      if (router.id() != server_) return forward_toward(interest, server_, router);
      const Location& known = locations_[interest.field(kName)];
      if (known.away || known.router == kNoRouter) return hold(interest, router);
      interest.set_field(kRelayed, 1);
      interest.set_field(kLocator, known.router);
    }
    return forward_toward(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t type, Packet& packet, Router& router) override {
    if (packet.destination != router.id() || !update_location(packet, packet.source, router)) return;
    locations_[packet.field(kName)].away = type == kAway;
    release(packet.field(kName), router);
  }
};

}  // namespace

LITEBED_HANDLER(IndirectionPoint, "indirection_point",
                "Mobility: a server relays all traffic, and buffers the interests (requests for data) for an "
                "end point while it moves.",
                LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility
