#pragma once

#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {

/// The base of the policies that give each object a rank and evict the lowest. Ties go to the object whose
/// rank was set longest ago. It is a binary heap that tracks each slot's position, so every change takes
/// logarithmic time.
class RankedPolicy : public ReplacementPolicy {
 public:
  Slot evict(Router& /*router*/) override {
    const Slot slot = heap_.front().slot;
    unrank(slot);
    return slot;
  }

  void on_erase(Slot slot, Router& /*router*/) final { unrank(slot); }

  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) final {
    const Entry* least = nullptr;
    for (const Entry& entry : heap_) {
      if ((least == nullptr || entry.before(*least)) && eligible(entry.slot)) least = &entry;
    }
    return least == nullptr ? kNoSlot : least->slot;
  }

  bool transfer(State& state) override {
    state(heap_, positions_, clock_);
    return true;
  }

 protected:
  /// The cache must not be empty.
  [[nodiscard]] double lowest_rank() const { return heap_.front().rank; }

  [[nodiscard]] bool needs_eviction(ObjectId object, const Router& router) const {
    return cache().room_for(object, router) > cache().capacity().amount - cache().used();
  }

  void add(Slot slot, double rank) {
    heap_.emplace_back();
    sift(heap_.size() - 1, {rank, ++clock_, slot});
  }

  void rerank(Slot slot, double rank) { sift(positions_[slot], {rank, ++clock_, slot}); }

 private:
  struct Entry {
    double rank;
    std::uint64_t time;
    Slot slot;

    [[nodiscard]] bool before(const Entry& other) const {
      return rank != other.rank ? rank < other.rank : time < other.time;
    }
  };

  void unrank(Slot slot) {
    const Entry last = heap_.back();
    heap_.pop_back();
    if (last.slot != slot) sift(positions_[slot], last);
  }

  /// Puts `entry` into the heap, starting at the free position `hole` and moving up or down as needed.
  void sift(std::size_t hole, Entry entry) {
    const auto fill_from = [&](std::size_t other) {
      place(hole, heap_[other]);
      hole = other;
    };
    while (hole > 0 && entry.before(heap_[(hole - 1) / 2])) fill_from((hole - 1) / 2);
    for (std::size_t child = 2 * hole + 1; child < heap_.size(); child = 2 * hole + 1) {
      if (child + 1 < heap_.size() && heap_[child + 1].before(heap_[child])) ++child;
      if (!heap_[child].before(entry)) break;
      fill_from(child);
    }
    place(hole, entry);
  }

  void place(std::size_t position, Entry entry) {
    heap_[position] = entry;
    entry_of(positions_, entry.slot) = static_cast<std::uint32_t>(position);
  }

  std::vector<Entry> heap_;
  std::vector<std::uint32_t> positions_;
  std::uint64_t clock_ = 0;
};

}  // namespace litebed::handlers
