// The schemes in which interests are addressed to an end point's router, and someone has to know which it is.
#include "handlers/mobility/scheme.hpp"
#include "handlers/papers.hpp"

namespace litebed::handlers::mobility {
namespace {

class SenderDriven final : public Scheme {
 public:
  SenderDriven() : Scheme("sender_driven") {}

 private:
  bool on_attach(const Packet& attach, Router& router) override {
    Packet news = message(1, attach, router_in(attach, kLocator));
    news.set_field(kPeer, attach.field(kPeer));
    router.send(news);
    return true;
  }

  Verdict on_interest(Packet& interest, Router& router) override {
    return head_for(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t /*type*/, Packet& news, Router& router) override {
    if (news.destination == router.id()) tell_location(news.field(kPeer), news.source, router);
  }
};

/// End points register at one router.
class CentralScheme : public Scheme {
 public:
  CentralScheme(Name handler, const Params& params)
      : Scheme(handler),
        server_(params.require<RouterName>("server", "the router that knows where all are").id) {}

  [[nodiscard]] Traits traits() const final { return {.group = std::to_string(server_), .everywhere = true}; }

 protected:
  enum Type : std::int64_t { kRegister = 1, kAway, kQuery, kReply };

  bool on_attach(const Packet& attach, Router& router) final {
    router.send(message(kRegister, attach, server_));
    return true;
  }

  RouterId server_;
};

class RendezvousPoint final : public CentralScheme {
 public:
  explicit RendezvousPoint(const Params& params) : CentralScheme("rendezvous_point", params) {}

 private:
  Verdict on_interest(Packet& interest, Router& router) override {
    if (interest.hops == 0 && interest.field(kAgain) != 0) {
      Packet query = message(kQuery, interest, server_);
      query.set_field(kPeer, interest.field(kPeer));
      router.send(query);
    }
    return head_for(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t type, Packet& packet, Router& router) override {
    if (packet.destination != router.id()) return;
    if (type == kRegister) learn(packet, packet.source, router);
    if (type == kReply) tell_location(packet.field(kPeer), router_in(packet, kLocator), router);
    if (type != kQuery || !known_.contains(packet.field(kName))) return;
    Packet reply = message(kReply, packet, packet.source);
    reply.set_field(kPeer, packet.field(kPeer));
    reply.set_field(kLocator, known_[packet.field(kName)].router);
    router.send(reply);
  }
};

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
      if (router.id() != server_) return head_for(interest, server_, router);
      const Whereabouts& known = known_[interest.field(kName)];
      if (known.away || known.router == kNoRouter) return hold(interest, router);
      interest.set_field(kRelayed, 1);
      interest.set_field(kLocator, known.router);
    }
    return head_for(interest, router_in(interest, kLocator), router);
  }

  void on_message(std::int64_t type, Packet& packet, Router& router) override {
    if (packet.destination != router.id() || !learn(packet, packet.source, router)) return;
    known_[packet.field(kName)].away = type == kAway;
    release(packet.field(kName), router);
  }
};

}  // namespace

LITEBED_HANDLER(
    SenderDriven, "sender_driven",
    "Mobility: an end point that has moved tells its peer. If both move at once, they lose each other.",
    LITEBED_WANG ", 5.4")
LITEBED_HANDLER(
    RendezvousPoint, "rendezvous_point",
    "Mobility: end points register at a server, which their peers ask when an interest times out.",
    LITEBED_WANG ", 5.4")
LITEBED_HANDLER(
    IndirectionPoint, "indirection_point",
    "Mobility: a server relays all traffic, and keeps the interests of an end point that is moving.",
    LITEBED_WANG ", 5.4")

}  // namespace litebed::handlers::mobility
