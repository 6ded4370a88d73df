#include <limits>

#include "handlers/search/detour.hpp"
#include "handlers/search/protocol.hpp"

namespace litebed::handlers {
namespace {

/// Ideal search: an oracle that sees every cache without messages, so its run stays in one partition.
///
/// 1. The first router that misses finds the nearest other router with this handler that has the object, and
///    that the request has not visited.
/// 2. It sends the request there, unless the origin is nearer and `beyond_origin` is off.
/// 3. If the copy is gone when the request arrives, that router searches again.
class NearestReplica final : public Handler {
 public:
  explicit NearestReplica(const Params& params)
      : beyond_origin_(
            params.get("beyond_origin", false, "whether to use a copy that is farther away than the origin")),
        return_path_(params) {}

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true, .oracle = true}; }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (packet.kind == PacketKind::response) ReturnPath::on_response(packet, router);
    return Verdict::pass;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  static constexpr Detour kDetour{"nearest_replica"};
  static constexpr Name kAsked = "nearest_replica.asked";

  void steer(Packet& request, Router& router) const {
    const bool gone = kDetour.ends_here(request, router);
    if (gone) count_measured(request, "nearest_replica.gone", router);
    if (!Detour::is_free(request) || (!gone && request.field(kAsked) != 0)) return;
    request.set_field(kAsked, 1);
    const double to_origin = router.distance(request.destination);
    double least = beyond_origin_ || to_origin < 0 ? std::numeric_limits<double>::infinity() : to_origin;
    RouterId nearest = kNoRouter;
    for (const RouterId other : router.network().peers(router.id(), "nearest_replica")) {
      const ObjectStore* store = router.store_at(other);
      if (store == nullptr || !store->holds(request.object) || other == router.id() ||
          on_path(request, other))
        continue;
      const double links = router.distance(other);
      if (links < 0 || links > least || (links == least && nearest != kNoRouter)) continue;
      least = links;
      nearest = other;
    }
    if (nearest == kNoRouter) return;
    kDetour.begin(request, nearest, true);
    return_path_.note_search(request);
  }

  bool beyond_origin_;
  ReturnPath return_path_;
};

}  // namespace

LITEBED_HANDLER(NearestReplica, "nearest_replica",
                "An oracle that sees all caches: the first router that misses sends the request to the copy "
                "that is the fewest links away. A run with it uses only one thread.")

}  // namespace litebed::handlers
