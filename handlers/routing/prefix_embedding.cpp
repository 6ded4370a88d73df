// An ID is a string of bits, kept as the place in the virtual binary tree to which those lead.
#include "handlers/routing/embedding.hpp"

namespace litebed::handlers {
namespace {

class PrefixEmbedding final : public Embedding {
 public:
  PrefixEmbedding(SpanningTree tree, bool all_store, bool topology_aware)
      : tree_(std::move(tree)), topology_aware_(topology_aware), places_(1), ids_(tree_.order.size()) {
    for (const RouterId router : tree_.order) {
      std::vector<RouterId> slots = tree_.children[router];
      // With one child there is half left over, even in the plain embedding.
      if (all_store || slots.size() < 2) slots.push_back(router);
      divide(ids_[router], slots, router);
    }
    for (std::size_t place = places_.size(); place-- > 1;)
      places_[places_[place].above].stores += places_[place].stores;
  }

  [[nodiscard]] RouterId toward_router(const Network& network, RouterId at, RouterId target) const override {
    return at == target ? at : step(network, at, ids_[target]);
  }

  [[nodiscard]] RouterId toward_key(const Network& network, RouterId at, std::uint64_t key) const override {
    Random hashes(0, key, "key");
    std::uint32_t place = 0;
    while (places_[place].owner == kNoRouter) {
      const std::uint32_t zero = places_[place].below;
      place = zero +
              (hashes.chance(topology_aware_ ? places_[zero].stores / places_[place].stores : 0.5) ? 0 : 1);
    }
    return places_[place].owner == at ? at : step(network, at, place);
  }

 private:
  struct Place {
    std::uint32_t above = 0;
    std::int64_t bits = 0;
    /// The first of the two places with one more bit.
    std::uint32_t below = 0;
    /// Of a storage ID, which has none below it.
    RouterId owner = kNoRouter;
    /// How many storage IDs start with it.
    double stores = 0;
  };

  /// Hangs a balanced binary tree below a place, with the slots as its leaves.
  void divide(std::uint32_t place, std::span<const RouterId> slots, RouterId router) {
    if (slots.size() > 1) {
      const auto below = places_[place].below = static_cast<std::uint32_t>(places_.size());
      places_.resize(below + 2, Place{place, places_[place].bits + 1});
      divide(below, slots.first(slots.size() / 2), router);
      divide(below + 1, slots.subspan(slots.size() / 2), router);
    } else if (slots.front() == router) {
      places_[place].owner = router;
      places_[place].stores = 1;
    } else {
      ids_[slots.front()] = place;
    }
  }

  /// Equation 6.1.
  [[nodiscard]] std::int64_t distance(std::uint32_t from, std::uint32_t to) const {
    std::int64_t bits = 0;
    for (; from != to; ++bits) {
      if (places_[from].bits < places_[to].bits) std::swap(from, to);
      from = places_[from].above;
    }
    return bits;
  }

  /// The nearest neighbor if that is nearer, and else the parent.
  [[nodiscard]] RouterId step(const Network& network, RouterId at, std::uint32_t target) const {
    std::pair best(distance(ids_[at], target), tree_.parent[at]);
    for (const RouterId neighbor : network.neighbors(at)) {
      if (const std::int64_t own = distance(ids_[neighbor], target); own < best.first) best = {own, neighbor};
    }
    return best.second;
  }

  SpanningTree tree_;
  bool topology_aware_;
  std::vector<Place> places_;
  /// By router, its routing ID.
  std::vector<std::uint32_t> ids_;
};

}  // namespace

const Embedding& prefix_embedding(Router& router, SpanningTree::Kind tree, bool all_store,
                                  bool topology_aware) {
  return router.shared(
      "prefix_embedding",
      4U * static_cast<unsigned>(tree) + (all_store ? 2U : 0U) + (topology_aware ? 1U : 0U),
      [&] { return PrefixEmbedding(SpanningTree(router.network(), tree), all_store, topology_aware); });
}

}  // namespace litebed::handlers
