#pragma once

#include "handlers/cache/slot_index.hpp"
#include "handlers/replacement/slot_list.hpp"

namespace litebed::handlers {

/// Several lists of slots, each ordered from oldest to newest, with the space that each list's objects take.
/// A slot is in at most one list.
class Segments {
 public:
  explicit Segments(std::size_t count) : lists_(count), rooms_(count) {}

  [[nodiscard]] std::size_t count() const { return lists_.size(); }
  [[nodiscard]] std::uint64_t room(std::size_t segment) const { return rooms_[segment]; }
  [[nodiscard]] Slot oldest(std::size_t segment) const { return lists_[segment].oldest(); }
  [[nodiscard]] bool empty(std::size_t segment) const { return oldest(segment) == kNoSlot; }
  [[nodiscard]] std::size_t segment_of(Slot slot) const { return places_[slot].segment; }
  [[nodiscard]] std::uint64_t room_of(Slot slot) const { return places_[slot].room; }

  /// See SlotList.
  [[nodiscard]] std::array<Slot, 2> two_oldest(std::size_t segment) const {
    const std::array<Slot, 2> slots = lists_[segment].two_oldest();
    if (slots[1] != kNoSlot) prefetch_bytes(&places_[slots[1]]);
    return slots;
  }

  void push(std::size_t segment, Slot slot, std::uint64_t room) {
    entry_of(places_, slot) = {segment, room};
    lists_[segment].push_newest(slot);
    rooms_[segment] += room;
  }

  Slot remove(Slot slot) {
    lists_[segment_of(slot)].remove(slot);
    rooms_[segment_of(slot)] -= room_of(slot);
    return slot;
  }

  /// Makes the slot the newest of `segment`, which may be the one that it is in.
  void move(Slot slot, std::size_t segment) { push(segment, remove(slot), room_of(slot)); }

  /// Moves the oldest slots of `from` to `to`, until `from` takes no more space than `most`.
  void spill(std::size_t from, std::uint64_t most, std::size_t to) {
    while (room(from) > most) move(oldest(from), to);
  }

  /// The oldest eligible slot of the first segment that has one, or kNoSlot.
  [[nodiscard]] Slot oldest_of(const Eligible& eligible) const {
    for (const SlotList& list : lists_) {
      if (const Slot slot = list.oldest_of(eligible); slot != kNoSlot) return slot;
    }
    return kNoSlot;
  }

  void transfer(State& state) { state(lists_, rooms_, places_); }

 private:
  struct Place {
    std::size_t segment;
    std::uint64_t room;
  };

  std::vector<SlotList> lists_;
  std::vector<std::uint64_t> rooms_;
  std::vector<Place> places_;
};

/// The ids of recently evicted objects, oldest first, with the space that they took. An id must not be added
/// twice.
class GhostList {
 public:
  [[nodiscard]] bool has(ObjectId object) const { return index_.find(object) != kNoSlot; }
  [[nodiscard]] std::uint64_t room() const { return order_.room(0); }

  void prefetch_memory(ObjectId object) const { index_.prefetch_group(object); }

  void add(ObjectId object, std::uint64_t room) { order_.push(0, index_.insert(object), room); }

  /// Returns whether it was there.
  bool remove(ObjectId object) {
    const Slot slot = index_.find(object);
    if (slot != kNoSlot) index_.erase(order_.remove(slot));
    return slot != kNoSlot;
  }

  void trim_to(std::uint64_t most) {
    while (room() > most) index_.erase(order_.remove(order_.oldest(0)));
    if (index_.is_large()) index_.prefetch_erasing(order_.two_oldest(0));
  }

  void transfer(State& state) { state(index_, order_); }

 private:
  SlotIndex index_;
  Segments order_{1};
};

/// The base of the policies that keep objects in several lists. Segments are numbered in the order in which
/// they lose objects that a CacheGuide calls spare.
class SegmentedPolicy : public ReplacementPolicy {
 public:
  explicit SegmentedPolicy(std::size_t segments) : segments_(segments) {}

  void on_erase(Slot slot, Router& /*router*/) override { segments_.remove(slot); }
  Slot first_to_leave(const Eligible& eligible, Router& /*router*/) final {
    return segments_.oldest_of(eligible);
  }
  /// With as much again for ghosts, which most of these policies have.
  [[nodiscard]] Bytes memory(Load load) const override { return {96 * load.held()}; }

 protected:
  [[nodiscard]] std::uint64_t capacity() const { return cache().capacity().amount; }
  /// `share` of `room`, rounded down, but at least 1.
  [[nodiscard]] static std::uint64_t part_of(std::uint64_t room, double share) {
    return std::max<std::uint64_t>(1, static_cast<std::uint64_t>(static_cast<double>(room) * share + 1e-9));
  }

  Segments segments_;
};

}  // namespace litebed::handlers
