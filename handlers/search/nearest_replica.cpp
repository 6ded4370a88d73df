#include <limits>

#include "handlers/protocol.hpp"
#include "handlers/search/detour.hpp"
#include "handlers/search/nearest_peer.hpp"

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

  void on_start(Router& router) override {
    const auto make = [&] {
      return std::make_unique<BreadthFirstSearch<Network>>(router.network(), std::vector<RouterId>());
    };
    search_ = router.shared(kName, 0, make).get();
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request) steer(packet, router);
    if (packet.kind == PacketKind::response) ReturnPath::on_response(packet, router);
    return Verdict::pass;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  static constexpr Name kName = "nearest_replica";
  static constexpr Detour kDetour{kName};
  static constexpr Name kAsked = "nearest_replica.asked";

  void steer(Packet& request, Router& router) const {
    const bool gone = kDetour.ends_here(request, router);
    if (gone) count_measured(request, "nearest_replica.gone", router);
    if (!Detour::is_free(request) || (!gone && request.field(kAsked) != 0)) return;
    request.set_field(kAsked, 1);
    const RouterId nearest = find_nearest_copy(request, router);
    if (nearest == kNoRouter) return;
    kDetour.begin(request, nearest, true);
    return_path_.note_search(request);
  }

  /// Ties go to the router with the lowest id. kNoRouter if there is no copy that is near enough.
  RouterId find_nearest_copy(const Packet& request, Router& router) const {
    const double to_origin = router.distance(request.destination);
    const double limit =
        beyond_origin_ || to_origin < 0 ? std::numeric_limits<double>::infinity() : to_origin;
    return nearest_peer(router, router.network().peers(router.id(), kName), limit, *search_,
                        [&](RouterId other) {
                          const ObjectStore* store = router.store_at(other);
                          return store != nullptr && store->can_serve(request.object, router.now()) &&
                                 !on_path(request, other) && router.network().runs(other, kName);
                        });
  }

  /// Shared by the routers, to save memory. It carries nothing from one request to the next.
  BreadthFirstSearch<Network>* search_ = nullptr;
  bool beyond_origin_;
  ReturnPath return_path_;
};

}  // namespace

LITEBED_HANDLER(NearestReplica, "nearest_replica",
                "An oracle that sees all caches: the first router that misses sends the request to the copy "
                "that is the fewest links away. A run with it uses only one thread.")

}  // namespace litebed::handlers
