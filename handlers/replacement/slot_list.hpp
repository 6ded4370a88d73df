#pragma once

#include <utility>

#include <litebed/cache.hpp>

namespace litebed::handlers {

using Eligible = std::function<bool(Slot)>;

/// A doubly linked list of slots from oldest to newest, with every change in constant time. kNoSlot stands
/// for the position before the oldest and after the newest.
class SlotList {
 public:
  /// See SlotIndex.
  SlotList() {
    nodes_.reserve(8);
    nodes_.emplace_back();
  }

  [[nodiscard]] Slot oldest() const { return newer_than(kNoSlot); }
  [[nodiscard]] Slot newer_than(Slot slot) const { return nodes_[node_of(slot)].newer - 1; }

  /// Starts loading what remove() will touch: in step 0 the slot's node, and in step 1 its neighbors'.
  void prefetch_memory(Slot slot, unsigned step) const {
    if (node_of(slot) >= nodes_.size()) return;
    const Node& node = nodes_[node_of(slot)];
    if (step == 0) return prefetch_bytes(&node);
    prefetch_bytes(&nodes_[node.older]);
    prefetch_bytes(&nodes_[node.newer]);
  }

  /// The two oldest. It starts loading the node that the next call will read, if the oldest has left by then.
  [[nodiscard]] std::array<Slot, 2> two_oldest() const {
    const Slot second = newer_than(oldest());
    prefetch_memory(second, 0);
    return {oldest(), second};
  }

  /// Inserts `slot` just after `older`, or as the oldest if that is kNoSlot.
  void insert_after(Slot older, Slot slot) {
    link(node_of(slot), {node_of(older), nodes_[node_of(older)].newer});
  }
  void push_newest(Slot slot) { link(node_of(slot), {nodes_[0].older, 0}); }

  void remove(Slot slot) {
    const Node node = nodes_[node_of(slot)];
    nodes_[node.older].newer = node.newer;
    nodes_[node.newer].older = node.older;
  }

  Slot pop_oldest() {
    const Slot slot = oldest();
    remove(slot);
    return slot;
  }

  [[nodiscard]] Slot oldest_of(const Eligible& eligible) const {
    Slot slot = oldest();
    while (slot != kNoSlot && !eligible(slot)) slot = newer_than(slot);
    return slot;
  }

  void transfer(State& state) { state(nodes_); }

 private:
  struct Node {
    std::uint32_t older = 0;
    std::uint32_t newer = 0;
  };

  /// Node 0 is the sentinel of a circular list, and kNoSlot wraps around to it.
  static std::uint32_t node_of(Slot slot) { return slot + 1; }

  void link(std::uint32_t node, Node between) {
    if (node >= nodes_.size()) nodes_.resize(node + 1);
    nodes_[node] = between;
    nodes_[between.older].newer = node;
    nodes_[between.newer].older = node;
  }

  std::vector<Node> nodes_;
};

/// A slot's entry, in a vector that grows as slots come into use.
template <class Value>
Value& entry_of(std::vector<Value>& values, Slot slot) {
  if (slot >= values.size()) values.resize(std::size_t{slot} + 1);
  return values[slot];
}

}  // namespace litebed::handlers
