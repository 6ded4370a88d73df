#pragma once

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// Slots in order from oldest to newest, with every operation in constant time.
class SlotList {
 public:
  void push_newest(Slot slot) {
    const std::uint32_t node = slot + 1;
    if (node >= nodes_.size()) nodes_.resize(node + 1);
    nodes_[node] = {nodes_[0].older, 0};
    nodes_[nodes_[0].older].newer = node;
    nodes_[0].older = node;
  }

  void remove(Slot slot) {
    const Node node = nodes_[slot + 1];
    nodes_[node.older].newer = node.newer;
    nodes_[node.newer].older = node.older;
  }

  Slot pop_oldest() {
    const Slot slot = nodes_[0].newer - 1;
    remove(slot);
    return slot;
  }

  void transfer(State& state) { state(nodes_); }

 private:
  struct Node {
    std::uint32_t older = 0;
    std::uint32_t newer = 0;
  };

  /// Node 0 closes the ring; slot s is node s + 1.
  std::vector<Node> nodes_{1};
};

}  // namespace litebed::handlers
