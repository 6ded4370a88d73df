#include "handlers/routing/embedding.hpp"

namespace litebed::handlers {
namespace {

/// The prefix embedding: coordinates (IDs) are bit strings, each kept as a node of a virtual binary tree.
///
/// 1. The root router has the empty routing ID. Each child extends its parent's ID by the bits of one leaf of
///    a balanced binary tree.
/// 2. A router with fewer than two children, or with `all_store` every router, keeps one such leaf as its
///    storage ID.
/// 3. A key hashes to a string of bits, and belongs to the router whose storage ID that string starts with.
/// 4. The distance of two IDs is the number of bits outside their common prefix. The next hop is the nearest
///    neighbor if that is nearer than the router itself, and else the parent.
///
/// Every key belongs to exactly one router.
class PrefixEmbedding final : public Embedding {
 public:
  PrefixEmbedding(SpanningTree tree, bool all_store, bool topology_aware)
      : tree_(std::move(tree)), topology_aware_(topology_aware), nodes_(1), ids_(tree_.order.size()) {
    for (const RouterId router : tree_.order) {
      std::vector<RouterId> slots = tree_.children[router];
      // A single child takes only one of the two next bits, so the router stores the keys under the other.
      if (all_store || slots.size() < 2) slots.push_back(router);
      add_subtree(ids_[router], slots, router);
    }
    for (std::size_t node = nodes_.size(); node-- > 1;)
      nodes_[nodes_[node].parent].stores += nodes_[node].stores;
  }

  [[nodiscard]] RouterId toward_router(const Network& network, RouterId at, RouterId target) const override {
    return at == target ? at : step(network, at, ids_[target]);
  }

  [[nodiscard]] RouterId toward_key(const Network& network, RouterId at, std::uint64_t key) const override {
    Random hashes(0, key, "key");
    std::uint32_t node = 0;
    while (nodes_[node].owner == kNoRouter) {
      const std::uint32_t zero = nodes_[node].first_child;
      node =
          zero + (hashes.chance(topology_aware_ ? nodes_[zero].stores / nodes_[node].stores : 0.5) ? 0 : 1);
    }
    return nodes_[node].owner == at ? at : step(network, at, node);
  }

 private:
  /// One bit string, of length `bits`.
  struct TreeNode {
    std::uint32_t parent = 0;
    std::int64_t bits = 0;
    /// The first of the two nodes with one more bit.
    std::uint32_t first_child = 0;
    /// Set if this is a storage ID, which is always a leaf.
    RouterId owner = kNoRouter;
    /// How many storage IDs start with it.
    double stores = 0;
  };

  /// Adds a balanced binary tree below `node`, with one leaf for each of `slots`.
  void add_subtree(std::uint32_t node, std::span<const RouterId> slots, RouterId router) {
    if (slots.size() > 1) {
      const auto first_child = nodes_[node].first_child = static_cast<std::uint32_t>(nodes_.size());
      nodes_.resize(first_child + 2, TreeNode{node, nodes_[node].bits + 1});
      add_subtree(first_child, slots.first(slots.size() / 2), router);
      add_subtree(first_child + 1, slots.subspan(slots.size() / 2), router);
    } else if (slots.front() == router) {
      nodes_[node].owner = router;
      nodes_[node].stores = 1;
    } else {
      ids_[slots.front()] = node;
    }
  }

  /// Equation 6.1 of Wang's thesis.
  [[nodiscard]] std::int64_t distance(std::uint32_t from, std::uint32_t to) const {
    std::int64_t bits = 0;
    for (; from != to; ++bits) {
      if (nodes_[from].bits < nodes_[to].bits) std::swap(from, to);
      from = nodes_[from].parent;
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
  std::vector<TreeNode> nodes_;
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
