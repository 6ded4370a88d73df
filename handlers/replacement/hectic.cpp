#include "handlers/papers.hpp"
#include "handlers/replacement/ranked_policy.hpp"

namespace litebed::handlers {
namespace {

/// The replacement policy of HECTIC: keeps the objects that save the most traffic.
///
/// 1. A new object's rank is its size times its popularity in the job times the links to its nearest origin.
/// 2. The victim is the object with the lowest rank. Ties go to the one stored first.
///
/// A rank never changes, so uses play no part.
/// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 8.5.
class Hectic final : public RankedPolicy {
 public:
  void on_insert(Slot slot, ObjectId object, Router& router) override {
    const Catalog& catalog = router.catalog();
    double links = router.distance(router.nearest_origin(object));
    if (links < 0) links = static_cast<double>(router.network().routers());
    // The origin server is one link beyond its router.
    add(slot, static_cast<double>(catalog.size(object).count) * catalog.popularity(object) * (links + 1));
  }
};

}  // namespace

LITEBED_REPLACEMENT_POLICY(Hectic, "hectic",
                           "Evicts the object with the lowest product of size, popularity and distance from "
                           "its origin. Together with the admission policy cachedbit, this is HECTIC.",
                           LITEBED_WANG ", 8.5")

}  // namespace litebed::handlers
