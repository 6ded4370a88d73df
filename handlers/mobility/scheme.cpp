#include "handlers/mobility/scheme.hpp"

namespace litebed::handlers::mobility {

Verdict MobilityScheme::on_packet(Packet& packet, Router& router) {
  if (packet.kind == PacketKind::control && packet.field(handler_) != 0)
    on_message(packet.field(handler_), packet, router);
  const std::int64_t type = packet.kind == PacketKind::data ? packet.field(kMessage) : 0;
  if (type == kInterest) return steer(packet, router);
  if (type == kPiece) {
    packet.destination = router.id();
    packet.next_hop = packet.path.empty() ? kNoRouter : packet.path.back().router;
    if (!packet.path.empty()) packet.path.pop_back();
  }
  if (type == kAttach) {
    packet.set_field(kSeenByScheme, 1);
    if (!on_attach(packet, router)) return Verdict::drop;
    attached_[packet.field(kName)] = packet;
    release(packet.field(kName), router);
  }
  if (type == kLeaving) {
    attached_.erase(packet.field(kName));
    on_leaving(packet, router);
  }
  return Verdict::pass;
}

Verdict MobilityScheme::steer(Packet& interest, Router& router) {
  interest.destination = router.id();
  return attached_.contains(interest.field(kName)) && may_deliver(interest, router)
             ? Verdict::pass
             : on_interest(interest, router);
}

Verdict MobilityScheme::forward(Packet& interest, RouterId neighbor, const Router& router) {
  if (neighbor == kNoRouter || neighbor == router.id() || interest.hops > 4 * router.network().routers())
    return Verdict::drop;
  interest.path.push_back({router.id(), 0});
  interest.next_hop = neighbor;
  return Verdict::pass;
}

Verdict MobilityScheme::forward_toward(Packet& interest, RouterId destination, Router& router) {
  return forward(interest, router.next_hop(destination), router);
}

Verdict MobilityScheme::hold(Packet& interest, Router& router) {
  constexpr Time kMaxHoldTime = std::chrono::seconds(1);
  held_.push_back({&interest, router.now() + kMaxHoldTime});
  router.set_timer(kMaxHoldTime);
  return Verdict::hold;
}

void MobilityScheme::release(EndPointName name, Router& router) {
  for (const Held& held : std::exchange(held_, {})) {
    if (held.interest->field(kName) != name) {
      held_.push_back(held);
    } else if (const Verdict verdict = steer(*held.interest, router); verdict != Verdict::hold) {
      router.resume(*held.interest, verdict);
    }
  }
}

void MobilityScheme::on_timer(std::uint64_t /*tag*/, Router& router) {
  std::erase_if(held_, [&](const Held& held) {
    if (held.until <= router.now()) router.resume(*held.interest, Verdict::drop);
    return held.until <= router.now();
  });
}

Packet MobilityScheme::message(std::int64_t type, const Packet& about, RouterId to) const {
  Packet packet = protocol_.message(type, to);
  for (const Name field : {kName, kVersion}) packet.set_field(field, about.field(field));
  return packet;
}

bool MobilityScheme::update_location(const Packet& update, RouterId where, const Router& router) {
  Location& known = locations_[update.field(kName)];
  if (known.version > update.field(kVersion)) return false;
  known = {where, update.field(kVersion), router.now()};
  return true;
}

void MobilityScheme::notify_location(EndPointName end_point, RouterId locator, Router& router) const {
  const auto attach = attached_.find(end_point);
  if (attach == attached_.end()) return;
  // A copy of the end point's own packet is delivered to the application that sent it.
  Packet notice = attach->second;
  notice.set_field(kMessage, kLocated);
  notice.set_field(kLocator, locator);
  router.send(notice);
}

bool MobilityScheme::transfer(State& state) {
  state(attached_, locations_, held_);
  return true;
}

}  // namespace litebed::handlers::mobility
