#include <litebed/application.hpp>

#include "handlers/mobility/end_point_transport.hpp"
#include "handlers/mobility/identity.hpp"
#include "handlers/papers.hpp"
#include "handlers/routers_within.hpp"

namespace litebed::handlers::mobility {
namespace {

using namespace std::chrono_literals;

/// A two-way call between mobile end points, which measures a mobility scheme. Each instance runs the end
/// points that are at its router.
///
/// 1. The instance at router 0 creates both end points and sends them to their first routers. The call begins
///    a second later.
/// 2. Each end point sends its peer an interest for a new piece every `interval`, and answers the peer's
///    interests.
/// 3. An unanswered interest is repeated after `timeout`. After 20 time-outs the piece is lost.
/// 4. Every `stay`, a moving end point leaves for a random router within `radius` links, and attaches there
///    after `handoff`.
/// 5. The hand-off delay runs from the start of a move until an end point gets a piece with both sides at
///    their new routers.
///
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 5.3.
class MobileCall final : public Application {
 public:
  explicit MobileCall(const Params& params)
      : caller_(
            params.find<RouterName>("caller", "the router where the caller starts; by default a random one")),
        callee_(
            params.find<RouterName>("callee", "the router where the callee starts; by default a random one")),
        moving_(params.choice("moving", {"both", "caller", "callee"},
                              "which end points move; with both, they move at the same moments")),
        moves_(params.get<std::uint16_t>("moves", 1, "how many times a moving end point changes its router")),
        stay_(params.get<Time>(
            "stay", 2s, "the time from one hand-off to the next, and from the last to the end of the call")),
        handoff_(
            params.get<Time>("handoff", 100ms, "how long an end point is disconnected during a hand-off")),
        radius_(params.get<std::uint8_t>("radius", 2,
                                         "an end point moves to a random router within this many links")),
        interval_(params.get<Time>("interval", 20ms,
                                   "the time between each side's requests for a new piece of data")),
        timeout_(params.get<Time>(
            "timeout", 100ms,
            "the time after which a piece is requested again; after 20 time-outs it is lost")),
        size_(params.get("size", Bytes{200}, "the size of a piece of data")),
        impostor_(params.find<RouterName>(
            "impostor", "the router where an attacker claims the callee's name, with a different key")) {
    if (stay_ <= handoff_) params.refuse("stay", "a time above the hand-off's");
    if (radius_ == 0) params.refuse("radius", "at least 1");
    if (interval_ == Time::zero()) params.refuse("interval", "a time above 0");
    if (timeout_ == Time::zero()) params.refuse("timeout", "a time above 0");
  }

  [[nodiscard]] Traits traits() const override {
    return {.everywhere = true,
            .period = {interval_ < timeout_ ? Traits::Period{"interval", interval_}
                                            : Traits::Period{"timeout", timeout_}}};
  }

  void on_build(Router& router) override {
    if (router.network().routers() < 2) throw std::invalid_argument("there is no other router to move to");
  }

  void on_start(Router& router) override {
    if (router.id() != 0) return;
    Random& random = router.random();
    std::array<EndPoint, 2> sides;
    std::array<RouterId, 2> places{};
    for (std::size_t side = 0; side < 2; ++side) {
      const auto& given = side == 0 ? caller_ : callee_;
      places[side] = given ? given->id : static_cast<RouterId>(random.below(router.network().routers()));
      sides[side] = {.key_seed = random(),
                     .moves = moving_ != (side == 0 ? "callee" : "caller"),
                     .random = {random(), 0, "moves"},
                     .call_began = router.now() + kSetUp};
      sides[side].name = Identity(sides[side].key_seed).name();
    }
    for (std::size_t side = 0; side < 2; ++side) {
      sides[side].peer = sides[1 - side].name;
      sides[side].peer_moves = sides[1 - side].moves;
      sides[side].locator = places[1 - side];
      transport_.send(sides[side], places[side], router);
    }
    if (impostor_) {
      transport_.send({.key_seed = random(),
                       .name = sides[1].name,
                       .peer = sides[0].name,
                       .locator = places[0],
                       .impostor = true,
                       .arrives = router.now() + kSetUp + stay_ / 2,
                       .version = moves_ + 1},
                      impostor_->id, router);
    }
    set_up_ = true;
  }

  void on_receive(Packet& packet, Router& router) override {
    if (auto arriving = transport_.receive(packet, router)) {
      router.set_timer(std::max(Time::zero(), arriving->arrives - router.now()), ++last_tag_);
      here_[last_tag_] = {std::move(*arriving)};
    }
    const std::int64_t type = packet.field(kMessage);
    if (type == kAttach && packet.field(kSeenByScheme) == 0)
      throw std::invalid_argument("no mobility scheme is in the router's chain");
    for (auto& [tag, resident] : here_) {
      EndPoint& side = resident.side;
      if (!resident.attached || side.name != packet.field(kName)) continue;
      if (type == kInterest) answer(side, packet, router);
      if (type == kPiece) receive_piece(side, packet, router);
      if (type == kLocated && std::exchange(side.locator, router_in(packet, kLocator)) != side.locator)
        retry_pending(side, Time::zero(), router);
    }
  }

  void on_timer(std::uint64_t tag, Router& router) override {
    if (tag == EndPointTransport::kTimer) return transport_.on_timer(router);
    auto& [side, attached] = here_.at(tag);
    if (!attached) attach(side, router);
    const Time leaves =
        side.moves && side.version < moves_ ? side.call_began + (side.version + 1) * stay_ : kNever;
    if (side.impostor || router.now() >= leaves) {
      if (!side.impostor) leave(std::move(side), router);
      here_.erase(tag);
      return;
    }
    retry_pending(side, std::exchange(attached, true) ? timeout_ : Time::zero(), router);
    const Time ends = side.call_began + (moves_ + 1) * stay_;
    for (; due(side, side.next_piece) <= std::min(router.now(), ends - 1ns); ++sent_)
      request_piece(side, side.next_piece++, false, router);
    if (router.now() >= ends && side.pending.empty()) return;
    Time tick = router.now() < side.call_began ? side.call_began - router.now()
                                               : interval_ - (router.now() - side.call_began) % interval_;
    for (const auto& [piece, asked] : side.pending) tick = std::min(tick, asked + timeout_ - router.now());
    router.set_timer(std::min(tick, leaves - router.now()), tag);
  }

  void report(Report& report, Router& /*router*/) override {
    report.mean("handoff_delay_ms", handoff_ms_, recovered_);
    report.mean("latency_ms", latency_ms_, timed_);
    report.mean("stretch", stretch_, stretched_);
    report.add("handoffs", set_up_ ? 2 * moves_ : 0);
    report.add("recovered", recovered_);
    report.add("sent", sent_);
    report.add("received", received_);
    report.add("lost", lost_);
  }

  bool transfer(State& state) override {
    state(here_, last_tag_, transport_, set_up_, sent_, received_, lost_, recovered_, handoff_ms_, timed_,
          latency_ms_, stretched_, stretch_);
    return true;
  }

 private:
  static constexpr Time kSetUp = 1s;
  static constexpr Name kSequence = "call.piece";
  static constexpr Name kAskedAt = "call.asked_at";
  static constexpr Name kHopsThere = "call.hops_there";

  /// An end point at this router. It is not attached until its hand-off is over.
  struct Resident {
    EndPoint side;
    bool attached = false;

    void transfer(State& state) { state(side, attached); }
  };

  [[nodiscard]] Time due(const EndPoint& side, std::int64_t piece) const {
    return side.call_began + piece * interval_;
  }

  static Packet message_of(const EndPoint& side, std::int64_t type, const Router& router) {
    Packet packet = local_message(type, type == kInterest ? side.peer : side.name, router.id());
    packet.set_field(kPeer, type == kInterest ? side.name : side.peer);
    packet.set_field(kVersion, side.version);
    packet.set_field(kLocator, side.locator);
    return packet;
  }

  static void attach(const EndPoint& side, Router& router) {
    Packet packet = message_of(side, kAttach, router);
    packet.set_field(kPrevious, side.previous);
    Identity(side.key_seed).sign(packet, router.id());
    router.send(packet);
  }

  void leave(EndPoint side, Router& router) {
    router.send(message_of(side, kLeaving, router));
    const std::set<RouterId> near = routers_within(router.network(), router.id(), radius_);
    if (near.empty()) throw std::invalid_argument("an end point's router has no link, so it cannot move");
    const RouterId next =
        *std::next(near.begin(), static_cast<std::ptrdiff_t>(side.random.below(near.size())));
    ++side.version;
    side.previous = router.id();
    side.arrives = router.now() + handoff_;
    transport_.send(std::move(side), next, router);
  }

  static void request_piece(EndPoint& side, std::int64_t piece, bool timed_out, Router& router) {
    side.pending[piece] = router.now();
    Packet interest = message_of(side, kInterest, router);
    interest.set_field(kSequence, piece);
    interest.set_field(kAskedAt, router.now().count());
    interest.set_field(kRetry, timed_out ? 1 : 0);
    router.send(interest);
  }

  void retry_pending(EndPoint& side, Time after, Router& router) {
    lost_ += static_cast<std::uint32_t>(std::erase_if(side.pending, [&](const auto& entry) {
      return router.now() - due(side, entry.first) > 20 * timeout_;
    }));
    for (const auto& [piece, asked] : side.pending) {
      if (router.now() - asked >= after) request_piece(side, piece, router.now() - asked >= timeout_, router);
    }
  }

  void answer(const EndPoint& side, Packet& packet, Router& router) const {
    packet.set_field(kMessage, kPiece);
    packet.set_field(kName, packet.field(kPeer));
    packet.set_field(kVersion, side.version);
    packet.set_field(kHopsThere, packet.hops);
    packet.size = size_;
    router.send(packet);
  }

  void receive_piece(EndPoint& side, const Packet& piece, Router& router) {
    if (side.pending.erase(piece.field(kSequence)) == 0) return;
    ++received_;
    const std::int64_t handoffs = std::min<std::int64_t>(moves_, (router.now() - side.call_began) / stay_);
    const Time since = router.now() - side.call_began - handoffs * stay_;
    if (side.recovered < handoffs && (!side.peer_moves || piece.field(kVersion) == handoffs) &&
        (!side.moves || side.version == handoffs)) {
      side.recovered = handoffs;
      ++recovered_;
      handoff_ms_ += to_milliseconds(since);
    }
    // Latency and stretch are measured only once the call is stable: in the second half of the last stay.
    if (handoffs < moves_ || 2 * since < stay_) return;
    ++timed_;
    latency_ms_ += to_milliseconds(router.now() - Time(piece.field(kAskedAt)));
    if (const double shortest = router.distance(piece.source); shortest > 0) {
      ++stretched_;
      stretch_ += static_cast<double>(piece.field(kHopsThere)) / shortest;
    }
  }

  std::optional<RouterName> caller_;
  std::optional<RouterName> callee_;
  std::string moving_;
  std::int64_t moves_;
  Time stay_;
  Time handoff_;
  std::uint32_t radius_;
  Time interval_;
  Time timeout_;
  Bytes size_;
  std::optional<RouterName> impostor_;

  /// The end points at this router, by the tag of their timer.
  std::map<std::uint64_t, Resident> here_;
  std::uint64_t last_tag_ = EndPointTransport::kTimer;
  EndPointTransport transport_;
  bool set_up_ = false;
  std::uint32_t sent_ = 0, received_ = 0, lost_ = 0, recovered_ = 0, timed_ = 0, stretched_ = 0;
  double handoff_ms_ = 0, latency_ms_ = 0, stretch_ = 0;
};

}  // namespace

LITEBED_APPLICATION(MobileCall, "mobile_call",
                    "A call between two end points that move from router to router. It must run at all "
                    "routers, with a mobility scheme in every chain. Reports handoff_delay_ms, latency_ms, "
                    "stretch, handoffs, recovered, sent, received and lost.",
                    LITEBED_WANG ", 5.3")

}  // namespace litebed::handlers::mobility
