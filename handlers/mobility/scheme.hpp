#pragma once

#include <map>

#include "handlers/mobility/messages.hpp"
#include "handlers/protocol.hpp"

namespace litebed::handlers::mobility {

/// The base of the mobility schemes. It tracks the end points attached to its router, delivers their
/// interests, and returns each piece along the path of its interest. A derived class decides where any other
/// interest goes next.
class MobilityScheme : public Handler {
 public:
  explicit MobilityScheme(Name handler) : protocol_(handler), handler_(handler) {}

  [[nodiscard]] Traits traits() const override { return {.everywhere = true}; }
  Verdict on_packet(Packet& packet, Router& router) final;
  void on_timer(std::uint64_t tag, Router& router) override;
  bool transfer(State& state) override;

 protected:
  /// The latest known location of an end point. `router` is its router or a neighbor that leads to it,
  /// depending on the scheme.
  struct Location {
    RouterId router = kNoRouter;
    std::int64_t version = -1;
    Time updated{};
    /// The end point has announced that it is leaving, so its interests must wait.
    bool away = false;
  };

  /// An end point wants to attach here. Returns whether it is accepted.
  virtual bool on_attach(const Packet& attach, Router& router) = 0;
  virtual void on_leaving(const Packet& /*notice*/, Router& /*router*/) {}
  /// Whether an interest for an end point that is attached here may be delivered to it yet.
  [[nodiscard]] virtual bool may_deliver(const Packet& /*interest*/, const Router& /*router*/) const {
    return true;
  }
  /// The interest cannot be delivered here. Return forward(), forward_toward(), hold() or Verdict::drop.
  virtual Verdict on_interest(Packet& interest, Router& router) = 0;
  /// Called for a control message of this scheme, at every router that it passes.
  virtual void on_message(std::int64_t type, Packet& message, Router& router) = 0;

  static Verdict forward(Packet& interest, RouterId neighbor, const Router& router);
  /// Forwards one hop along the route. Drops the interest if it is already at `destination`.
  static Verdict forward_toward(Packet& interest, RouterId destination, Router& router);
  /// Holds the interest until release(), and drops it after a second.
  Verdict hold(Packet& interest, Router& router);
  void release(EndPointName name, Router& router);

  /// A control message with the end point's name and version copied from `about`.
  [[nodiscard]] Packet message(std::int64_t type, const Packet& about, RouterId to) const;
  /// Records a location unless a newer version is known. Returns whether it did.
  bool update_location(const Packet& update, RouterId where, const Router& router);
  /// Gives an end point its peer's new router, if the end point is attached here.
  void notify_location(EndPointName end_point, RouterId locator, Router& router) const;

  /// The end points at this router, each with its kAttach packet.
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

/// The base of the schemes in which an end point registers each new router at one central server.
class CentralScheme : public MobilityScheme {
 public:
  CentralScheme(Name handler, const Params& params)
      : MobilityScheme(handler),
        server_(
            params.require<RouterName>("server", "the router at which all end points register their location")
                .id) {}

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
