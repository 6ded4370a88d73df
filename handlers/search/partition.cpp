#include <limits>

#include "handlers/id_map.hpp"
#include "handlers/search/designated_cache.hpp"
#include "handlers/search/nearest_peer.hpp"

namespace litebed::handlers {
namespace {

/// The handler `partition`: divides the clients among the caches.
///
/// 1. At the start, each router picks the nearest cache among the routers with this handler.
/// 2. The first such router that a request meets sends it to that cache.
/// 3. On a miss it goes on to the origin, and its response returns through that cache.
///
/// No other cache looks up or stores the object, and the choice never changes.
class NearestCache final : public DesignatedCache {
 public:
  NearestCache() : DesignatedCache("partition") {}

  [[nodiscard]] Traits traits() const override { return {.follows_cache = true}; }

  void on_start(Router& router) override {
    DesignatedCache::on_start(router);
    const std::vector<RouterId>& caches = candidates(router.id(), router);
    const auto is_cache = [&](RouterId other) {
      return std::binary_search(caches.begin(), caches.end(), other);
    };
    BreadthFirstSearch<Network, IdMap<RouterId, std::uint32_t>> search(router.network(), {});
    nearest_ = is_cache(router.id())
                   ? router.id()
                   : nearest_peer(router, caches, std::numeric_limits<double>::infinity(), search, is_cache);
    if (nearest_ == kNoRouter) nearest_ = caches.front();
  }

  Verdict on_packet(Packet& packet, Router& router) override {
    if (packet.kind == PacketKind::request && is_free_to_redirect(packet, router) &&
        packet.field(kCache, -1) < 0)
      send_to(nearest_, packet, router);
    return Verdict::pass;
  }

  bool transfer(State& /*state*/) override { return true; }

 private:
  RouterId designate(ObjectId /*object*/, Router& /*router*/) override { return nearest_; }

  RouterId nearest_ = kNoRouter;
};

}  // namespace

LITEBED_HANDLER(NearestCache, "partition",
                "Each client uses only the cache that is the fewest links away at the start of the run. It "
                "is meant for a capacity budget with \"by\": \"median\".")

}  // namespace litebed::handlers
