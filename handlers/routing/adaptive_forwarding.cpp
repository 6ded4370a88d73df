#include <deque>

#include <litebed/handler.hpp>

#include "handlers/id_map.hpp"
#include "handlers/routing/next_hop_ranking.hpp"

namespace litebed::handlers {
namespace {

using namespace std::chrono_literals;

/// Adaptive SRTT-based forwarding (ASF): each request goes to the neighbor that has answered fastest.
///
/// 1. A router keeps a NextHopRanking for each destination. It sends a request to the best neighbor whose
///    link is up, that the request has not passed, and that has not been a dead end for it. So none loops.
/// 2. The response gives that neighbor a round trip. No response within `timeout` counts against it.
/// 3. Every `probe_interval`, a copy of a request goes to one of the other neighbors, only to measure.
/// 4. A router with no neighbor left refuses the request. The one before it marks that neighbor as failed,
///    and tries its next best.
///
/// A router without this handler gets a relay, which follows the routes, and refuses where they lead back.
/// docs/forwarding.md lists where this differs from the paper.
/// Source: V. Lehman et al., "An Experimental Investigation of Hyperbolic Routing with a Smart Forwarding
/// Plane in NDN".
class AdaptiveForwarding final : public Handler {
 public:
  explicit AdaptiveForwarding(const Params& params)
      : probe_interval_(params.get<Time>("probe_interval", 5s,
                                         "the time between a router's probes toward one destination, while "
                                         "it has requests for that; the paper has 60s")),
        timeout_(params.find<Time>("timeout",
                                   "how long a response may take; by default half the clients' time-out")),
        most_timeouts_(
            params.get("max_timeouts", 3U, "the time-outs in a row after which a next hop has failed")) {
    if (probe_interval_ == Time::zero()) params.refuse("probe_interval", "a time above 0");
    if (timeout_ == Time::zero()) params.refuse("timeout", "a time above 0");
    if (most_timeouts_ == 0) params.refuse("max_timeouts", "at least 1");
  }

  [[nodiscard]] Traits traits() const override {
    return {.follows_cache = true, .relays_everywhere = true, .follows_searches = true};
  }

  void on_start(Router& router) override {
    is_relay_ = !router.network().runs(router.id(), "adaptive_forwarding");
    // After a restart, answers with the tickets of the old handler may still come.
    oldest_ = static_cast<std::uint32_t>(router.random()());
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    expire(router);
    if (packet.is_answer()) return on_answer(packet, router);
    if (packet.field(kProber, -1) == router.id()) {
      packet.kind = PacketKind::request;
      return Verdict::pass;
    }
    if (packet.kind != PacketKind::request) return Verdict::pass;
    if (packet.next_hop != kNoRouter) {
      // Another strategy steers it, and may lead it back. What lies behind it then is no loop.
      packet.set_field(kTarget, -1);
      return Verdict::pass;
    }
    if (router.distance(packet.destination) <= 0 || forward(packet, router)) return Verdict::pass;
    router.count("adaptive_forwarding.dead_ends");
    packet.reason = Reason::no_route;
    return Verdict::refuse;
  }

  bool transfer(State& state) override {
    state(destinations_, forwarded_, oldest_);
    return true;
  }

 private:
  /// The destination that the request has been forwarded toward, and where in its path that began.
  static constexpr Name kTarget = "adaptive_forwarding.target";
  static constexpr Name kFirstHop = "adaptive_forwarding.first_hop";
  static constexpr Name kProber = "adaptive_forwarding.prober";
  /// A request has one of these for each router that has been a dead end.
  static constexpr Name kDeadEnd = "adaptive_forwarding.dead_end";
  /// And one of these for each router that has forwarded it: that router above its 32-bit ticket.
  static constexpr Name kTicket = "adaptive_forwarding.ticket";

  struct Destination {
    NextHopRanking ranking;
    Time next_probe{};

    void transfer(State& state) { state(ranking, next_probe); }
  };

  /// A request that has left here. `neighbor` is kNoRouter once it is answered.
  struct Forwarded {
    RouterId destination;
    RouterId neighbor;
    Time at;
  };

  static bool may_visit(const Packet& request, RouterId neighbor, const Router& router) {
    const auto passed =
        std::span(request.path)
            .subspan(std::min(request.path.size(), static_cast<std::size_t>(request.field(kFirstHop))));
    const auto is_dead_end = [&](const HeaderField& field) {
      return field.key == kDeadEnd.hash() && field.value == neighbor;
    };
    return std::ranges::count(passed, neighbor, &Hop::router) == 0 &&
           std::ranges::none_of(request.fields, is_dead_end) && router.link_use(neighbor).up;
  }

  /// Gives the request its next hop. False if there is none.
  bool forward(Packet& request, Router& router) {
    if (request.field(kTarget, -1) != request.destination) {
      request.set_field(kTarget, request.destination);
      request.set_field(kFirstHop, std::ssize(request.path));
      std::erase_if(request.fields, [](const HeaderField& field) { return field.key == kDeadEnd.hash(); });
    }
    const auto allowed = [&](RouterId neighbor) { return may_visit(request, neighbor, router); };
    if (is_relay_) return relay(request, router, allowed);
    const auto [entry, is_new] = destinations_.try_emplace(request.destination);
    Destination& destination = entry.value();
    if (is_new) {
      // The first probe comes at a random time, so that routers do not probe in step.
      const auto wait =
          router.random().below(static_cast<std::uint64_t>(std::min<Time>(5s, probe_interval_).count()));
      destination = {{router.neighbors(), most_timeouts_}, router.now() + Time(wait + 1)};
    }
    const RouterId best = destination.ranking.best(request.destination, router, allowed);
    if (best == kNoRouter) return false;
    if (router.now() >= destination.next_probe && is_fit_to_copy(request, router)) {
      destination.next_probe = router.now() + probe_interval_;
      probe(request,
            destination.ranking.to_probe(request.destination, router,
                                         [&](RouterId other) { return other != best && allowed(other); }),
            router);
    }
    send_to(best, request, router);
    return true;
  }

  template <class Allowed>
  static bool relay(Packet& request, Router& router, Allowed allowed) {
    const auto choices = router.next_hops(router.id(), request.destination);
    const auto found = std::ranges::find_if(choices, allowed);
    if (std::ranges::all_of(choices, allowed) && !choices.empty()) return true;
    if (found != choices.end()) request.next_hop = *found;
    return found != choices.end();
  }

  /// A probe is not, and nor is a request on a detour: its copy would find no origin.
  static bool is_fit_to_copy(const Packet& request, const Router& router) {
    return request.field(kProber, -1) < 0 && request.object < router.catalog().objects() &&
           std::ranges::count(router.catalog().origins_of(request.object), request.destination) > 0;
  }

  /// A probe is no client's request, and no cache holds it back for aggregation. It becomes a request only
  /// when it has come down this router's chain, whose cache has seen the original already.
  void probe(const Packet& request, RouterId neighbor, Router& router) {
    if (neighbor == kNoRouter) return;
    Packet copy;
    copy.kind = PacketKind::control;
    copy.object = request.object;
    copy.destination = request.destination;
    copy.size = request.size;
    copy.path = request.path;
    copy.searching = true;
    copy.fields = {{kTarget.hash(), request.destination},
                   {kFirstHop.hash(), request.field(kFirstHop)},
                   {kProber.hash(), router.id()}};
    send_to(neighbor, copy, router);
    router.send(copy);
    router.count("adaptive_forwarding.probes");
  }

  void send_to(RouterId neighbor, Packet& request, const Router& router) {
    const auto ticket = static_cast<std::uint32_t>(oldest_ + forwarded_.size());
    forwarded_.push_back({request.destination, neighbor, router.now()});
    request.fields.push_back({kTicket.hash(), std::int64_t{router.id()} << 32 | ticket});
    request.next_hop = neighbor;
  }

  Verdict on_answer(Packet& answer, Router& router) {
    constexpr std::ptrdiff_t kMostDeadEnds = 32;
    const bool is_dead_end = answer.kind == PacketKind::refusal &&
                             (answer.reason == Reason::no_route || answer.reason == Reason::congestion);
    measure(answer, is_dead_end, router);
    if (answer.field(kProber, -1) == router.id()) return Verdict::consume;
    if (!is_dead_end) return Verdict::pass;
    // A refusal that a handler of this router has decided on stands. One that has only waited here for
    // another does not.
    if ((answer.previous_hop != kNoRouter || answer.aggregated) &&
        std::ranges::count(answer.fields, kDeadEnd.hash(), &HeaderField::key) < kMostDeadEnds) {
      if (answer.previous_hop != kNoRouter) answer.fields.push_back({kDeadEnd.hash(), answer.previous_hop});
      Packet request = answer;
      request.reopen();
      if (request.destination != router.id() && forward(request, router)) answer = std::move(request);
    }
    return Verdict::pass;
  }

  void measure(Packet& answer, bool is_dead_end, const Router& router) {
    const auto is_own = [&](const HeaderField& field) {
      return field.key == kTicket.hash() && field.value >> 32 == router.id();
    };
    const auto field = std::find_if(answer.fields.rbegin(), answer.fields.rend(), is_own);
    if (field == answer.fields.rend()) return;
    const std::uint32_t position = static_cast<std::uint32_t>(field->value) - oldest_;
    answer.fields.erase(std::prev(field.base()));
    if (position >= forwarded_.size() || forwarded_[position].neighbor == kNoRouter) return;
    Forwarded& sent = forwarded_[position];
    NextHopRanking& ranking = destinations_[sent.destination].ranking;
    if (is_dead_end) ranking.on_refusal(sent.neighbor);
    if (answer.kind == PacketKind::response && answer.previous_hop != kNoRouter)
      ranking.on_response(sent.neighbor, router.now() - sent.at);
    sent.neighbor = kNoRouter;
  }

  /// Time-outs matter only to the next packet, so they need no timer.
  void expire(Router& router) {
    const Time timeout = timeout_.value_or(router.request_timeout() / 2);
    for (; !forwarded_.empty(); forwarded_.pop_front(), ++oldest_) {
      const Forwarded& sent = forwarded_.front();
      if (sent.neighbor == kNoRouter) continue;
      if (router.now() - sent.at <= timeout) return;
      destinations_[sent.destination].ranking.on_timeout(sent.neighbor);
      router.count("adaptive_forwarding.timeouts");
    }
  }

  Time probe_interval_;
  std::optional<Time> timeout_;
  std::uint32_t most_timeouts_;
  bool is_relay_ = false;
  IdMap<RouterId, Destination> destinations_;
  /// In order of ticket, from `oldest_` on.
  std::deque<Forwarded> forwarded_;
  std::uint32_t oldest_ = 0;
};

}  // namespace

LITEBED_HANDLER(
    AdaptiveForwarding, "adaptive_forwarding",
    "Sends each request to the neighbor with the shortest measured round trip toward its origin, and "
    "probes the other neighbors now and then. A request never loops.",
    "V. Lehman et al., \"An Experimental Investigation of Hyperbolic Routing with a Smart Forwarding Plane "
    "in NDN\"")

}  // namespace litebed::handlers
