#pragma once

#include <map>

#include "handlers/mobility/messages.hpp"
#include "handlers/search/protocol.hpp"

namespace litebed::handlers::mobility {

/// The base of the mobility schemes. It knows who is attached to its router, delivers to them, and takes
/// pieces back the way that their interests came. A scheme says where an interest goes next.
class MobilityScheme : public Handler {
 public:
  explicit MobilityScheme(Name handler) : protocol_(handler), handler_(handler) {}

  [[nodiscard]] Traits traits() const override { return {.everywhere = true}; }
  Verdict on_packet(Packet& packet, Router& router) final;
  void on_timer(std::uint64_t tag, Router& router) override;
  bool transfer(State& state) override;

 protected:
  /// Where an end point was last heard of: a neighbor that leads to it, or its router.
  struct Location {
    RouterId router = kNoRouter;
    std::int64_t version = -1;
    Time updated{};
    /// It has said that it leaves, so interests are to wait.
    bool away = false;
  };

  /// Returns whether it is accepted.
  virtual bool on_attach(const Packet& attach, Router& router) = 0;
  virtual void on_leaving(const Packet& /*notice*/, Router& /*router*/) {}
  /// Whether an interest that meets its end point may leave the network there.
  [[nodiscard]] virtual bool may_deliver(const Packet& /*interest*/, const Router& /*router*/) const {
    return true;
  }
  /// The interest is for nobody here. End with one of the three below, or drop it.
  virtual Verdict on_interest(Packet& interest, Router& router) = 0;
  /// A message of this scheme, at every router that it passes.
  virtual void on_message(std::int64_t type, Packet& message, Router& router) = 0;

  static Verdict forward(Packet& interest, RouterId neighbor, const Router& router);
  /// Along the route. It is dropped if it is there.
  static Verdict forward_toward(Packet& interest, RouterId destination, Router& router);
  /// Until release(), or for a second.
  Verdict hold(Packet& interest, Router& router);
  void release(EndPointName name, Router& router);

  /// With the name and version of `about`.
  [[nodiscard]] Packet message(std::int64_t type, const Packet& about, RouterId to) const;
  /// Takes the news unless what is known is newer. Returns whether it did.
  bool update_location(const Packet& update, RouterId where, const Router& router);
  /// Tells an end point, if it is here.
  void notify_location(EndPointName end_point, RouterId locator, Router& router) const;

  /// With the packet by which each attached.
  std::map<EndPointName, Packet> attached_;
  std::map<EndPointName, Location> locations_;

 private:
  struct Held {
    Packet* interest = nullptr;
    Time until{};

    void transfer(State& state) { state(interest, until); }
  };

  Verdict steer(Packet& interest, Router& router);

  Protocol protocol_;
  Name handler_;
  std::vector<Held> held_;
};

/// End points register at one router.
class CentralScheme : public MobilityScheme {
 public:
  CentralScheme(Name handler, const Params& params)
      : MobilityScheme(handler),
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

}  // namespace litebed::handlers::mobility
