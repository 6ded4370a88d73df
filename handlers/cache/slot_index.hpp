#pragma once

#include <litebed/cache.hpp>

namespace litebed::handlers {

/// Maps objects to the slots of a cache and back. Slots count from 0, and freed ones are reused first.
///
/// A chained hash table whose nodes are the slots themselves. It is kept sparse, so that a miss, the common
/// case in a network of caches, nearly always ends at an empty bucket.
class SlotIndex {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] Slot find(ObjectId object) const {
    Slot slot = buckets_[bucket_of(object)];
    while (slot != kNoSlot && entries_[slot].object != object) slot = entries_[slot].next;
    return slot;
  }

  [[nodiscard]] ObjectId object_in(Slot slot) const {
    if (slot >= entries_.size() || entries_[slot].object == kVacant)
      throw std::logic_error("its replacement policy named an empty slot");
    return entries_[slot].object;
  }

  /// The object must not be there yet.
  Slot insert(ObjectId object) {
    if (free_ == kNoSlot) grow();
    const Slot slot = free_;
    free_ = entries_[slot].next;
    link(slot, object);
    ++size_;
    return slot;
  }

  /// Returns the object that was there.
  ObjectId erase(Slot slot) {
    const ObjectId object = object_in(slot);
    Slot* place = &buckets_[bucket_of(object)];
    while (*place != slot) place = &entries_[*place].next;
    *place = entries_[slot].next;
    entries_[slot] = {kVacant, free_};
    free_ = slot;
    --size_;
    return object;
  }

  [[nodiscard]] std::vector<ObjectId> objects() const {
    std::vector<ObjectId> held;
    for (const Entry& entry : entries_) {
      if (entry.object != kVacant) held.push_back(entry.object);
    }
    return held;
  }

  void transfer(State& state) { state(buckets_, entries_, free_, size_, shift_); }

 private:
  static constexpr ObjectId kVacant = UINT32_MAX;
  static constexpr std::size_t kBucketsPerSlot = 4;

  struct Entry {
    ObjectId object;
    Slot next;
  };

  [[nodiscard]] std::size_t bucket_of(ObjectId object) const {
    return (object * 0x9e3779b97f4a7c15) >> shift_;
  }

  void link(Slot slot, ObjectId object) {
    Slot& bucket = buckets_[bucket_of(object)];
    entries_[slot] = {object, bucket};
    bucket = slot;
  }

  void grow() {
    if (entries_.size() * kBucketsPerSlot >= buckets_.size()) {
      buckets_.assign(2 * buckets_.size(), kNoSlot);
      --shift_;
      for (Slot slot = 0; slot < entries_.size(); ++slot) link(slot, entries_[slot].object);
    }
    free_ = static_cast<Slot>(entries_.size());
    entries_.push_back({kVacant, kNoSlot});
  }

  std::vector<Slot> buckets_ = std::vector<Slot>(4, kNoSlot);
  std::vector<Entry> entries_;
  Slot free_ = kNoSlot;
  std::uint32_t size_ = 0;
  int shift_ = 62;
};

}  // namespace litebed::handlers
