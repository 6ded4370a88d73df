#include "handlers/id_map.hpp"
#include "handlers/papers.hpp"
#include "handlers/protocol.hpp"

namespace litebed::handlers {
namespace {

/// Measures how many requests would hit without a search, in caches that the search has filled.
///
/// 1. The first router that sees a measured request counts it, and counts a hit if its own cache has the
///    object.
/// 2. Otherwise it sends a shadow, a control packet of size 0, along the ordinary route to the origin.
/// 3. The first cache on the way that has the object counts a hit and ends the shadow.
///
/// A shadow changes no cache.
/// Source: E. Rosensweig, "On the Analysis and Management of Cache Networks", 5.6.3.
class ShadowRequests final : public Handler, private CacheGuide {
 public:
  [[nodiscard]] Traits traits() const override { return {.follows_cache = true, .needs_caches = 1}; }

  void on_start(Router& router) override {
    cache_ = last_cache(router);
    cache_->follow(*this);
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) send_shadow(packet, router);
    if (packet.kind != PacketKind::control || packet.field(kName) == 0 || packet.hops == 0)
      return Verdict::pass;
    if (would_find(static_cast<std::uint64_t>(packet.field(kRequest)), packet.object, router.now())) {
      router.count("shadow_requests.hits");
      packet.destination = router.id();
    } else {
      pick_next_hop(packet, router);
    }
    return Verdict::pass;
  }

  bool transfer(State& state) override {
    state(stored_by_, last_offered_, last_served_);
    return true;
  }

 private:
  static constexpr Name kName = "shadow_requests";

  static constexpr Name kRequest = "shadow_requests.request";

  /// Whether the request would have hit here. The real request may have arrived before its shadow, and have
  /// caused the object to be stored or erased.
  [[nodiscard]] bool would_find(std::uint64_t request, ObjectId object, Time now) const {
    const auto stored_by = stored_by_.find(object);
    if (stored_by != stored_by_.end() && stored_by->second == request) return false;
    return cache_->can_serve(object, now) || last_served_ == request;
  }

  /// Returns whether this is the first router to see a measured request.
  static bool claim(Packet& request, Router& router) {
    if (!request.measured() || request.field(kName) != 0) return false;
    request.set_field(kName, 1);
    router.count("shadow_requests.sent");
    return true;
  }

  /// Draws from this handler's own random stream, so that real requests take the same paths with and without
  /// it.
  static void pick_next_hop(Packet& shadow, Router& router) {
    const auto choices = router.next_hops(router.id(), shadow.destination);
    if (!choices.empty()) shadow.next_hop = choices[router.random().below(choices.size())];
  }

  static void send_shadow(Packet& request, Router& router) {
    if (!claim(request, router)) return;
    Packet shadow = Protocol(kName).message(1, router.nearest_origin(request.object));
    shadow.object = request.object;
    shadow.size = {};
    shadow.set_field(kRequest, static_cast<std::int64_t>(request.request_id()));
    pick_next_hop(shadow, router);
    router.send(shadow);
  }

  void on_hit(Packet& request, Router& router) override {
    last_served_ = request.request_id();
    if (claim(request, router)) router.count("shadow_requests.hits");
  }

  bool may_store(const Packet& response, Router& /*router*/) override {
    last_offered_ = response.request_id();
    return true;
  }

  void on_change(ObjectId object, bool held, Router& /*router*/) override {
    if (held) {
      stored_by_[object] = last_offered_;
    } else {
      stored_by_.erase(object);
    }
  }

  ContentStore* cache_ = nullptr;
  /// These three hold request ids. The first gives, for each cached object, the request whose response stored
  /// it.
  IdMap<ObjectId, std::uint64_t> stored_by_;
  std::uint64_t last_offered_ = UINT64_MAX;
  std::uint64_t last_served_ = UINT64_MAX;
};

}  // namespace

LITEBED_HANDLER(ShadowRequests, "shadow_requests",
                "Counts how many requests would have hit on their ordinary route to the origin, given the "
                "cache contents that another search strategy produced.",
                LITEBED_ROSENSWEIG ", 5.6.3")

}  // namespace litebed::handlers
