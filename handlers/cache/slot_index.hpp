#pragma once

#include <bit>
#include <cstring>

#include <litebed/cache.hpp>
#include <litebed/prefetch.hpp>

namespace litebed::handlers {

/// Maps objects to the slots of a cache and back. Slots count from 0, and freed ones are reused first.
///
/// It is a hash table of groups of seven places. A group's control word has a byte for each place, which is 0
/// or holds seven bits of the object's hash. Its eighth byte counts the objects that found the group full and
/// lie in a later one. So a miss, the common case in a network of caches, nearly always reads one word.
class SlotIndex {
 public:
  /// The first slots are allocated at once, so that a cache that holds little lies in one piece of memory.
  SlotIndex() { entries_.reserve(7); }

  [[nodiscard, gnu::always_inline]] Slot find(ObjectId object) const {
    const Hash hash = hash_of(object);
    std::uint32_t group = hash.group;
    do {
      const std::uint64_t word = control(group);
      for (std::uint64_t alike = places_with(hash.tag, word); alike != 0; alike &= alike - 1) {
        const Slot slot = table_[slot_position(place_of(group, alike))];
        if (entries_[slot].object == object) return slot;
      }
      if (word < kOneOverflow) break;
    } while ((group = after(group)) != hash.group);
    return kNoSlot;
  }

  /// Whether it is too large for a processor's nearest cache, even if it is the only one.
  [[nodiscard]] bool is_large() const { return groups_ > 2048; }

  /// Starts loading what find() and insert() will read first.
  void prefetch_group(ObjectId object) const {
    const std::uint32_t group = hash_of(object).group;
    prefetch_bytes(&table_[std::size_t{2} * group]);
    prefetch_bytes(&table_[slot_position(8 * group)]);
    prefetch_bytes(entries_.data());
  }

  /// Starts loading what find() will read next. Returns a guess at the object's slot, or kNoSlot.
  [[nodiscard]] Slot prefetch_entry(ObjectId object) const {
    const Hash hash = hash_of(object);
    const std::uint64_t alike = places_with(hash.tag, control(hash.group));
    if (alike == 0) return kNoSlot;
    const Slot slot = table_[slot_position(place_of(hash.group, alike))];
    prefetch_bytes(&entries_[slot]);
    return slot;
  }

  /// For the two slots that will be erased next. It reads the entry that the call before has started to load.
  void prefetch_erasing(std::array<Slot, 2> slots) const {
    if (slots[0] >= entries_.size() || slots[1] >= entries_.size()) return;
    prefetch_bytes(&table_[std::size_t{2} * hash_of(entries_[slots[0]].object).group]);
    prefetch_bytes(&entries_[slots[1]]);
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
    free_ = entries_[slot].place;
    link(slot, object);
    return slot;
  }

  /// Returns the object that was there.
  ObjectId erase(Slot slot) {
    const ObjectId object = object_in(slot);
    const std::uint32_t place = entries_[slot].place;
    set_control(place / 8, control(place / 8) & ~(std::uint64_t{0xff} << place % 8 * 8));
    for (std::uint32_t group = hash_of(object).group; group != place / 8; group = after(group))
      count_overflow(group, -kOneOverflow);
    entries_[slot] = {kVacant, free_};
    free_ = slot;
    return object;
  }

  [[nodiscard]] std::vector<ObjectId> objects() const {
    std::vector<ObjectId> held;
    for (const Entry& entry : entries_) {
      if (entry.object != kVacant) held.push_back(entry.object);
    }
    return held;
  }

  void transfer(State& state) { state(table_, entries_, groups_, free_); }

 private:
  static constexpr ObjectId kVacant = UINT32_MAX;
  /// The lowest and the highest bit of each place's byte.
  static constexpr std::uint64_t kOnes = 0x01'0101'0101'0101;
  static constexpr std::uint64_t kTopBits = kOnes << 7;
  static constexpr std::uint64_t kOneOverflow = std::uint64_t{1} << 56;
  /// A control word and eight slots, of which the last is unused.
  static constexpr std::size_t kWordsPerGroup = 10;

  struct Entry {
    ObjectId object;
    /// Eight times its group, plus its byte there. In a vacant entry, the next vacant slot.
    std::uint32_t place;
  };

  struct Hash {
    std::uint32_t group;
    std::uint64_t tag;
  };

  [[nodiscard]] Hash hash_of(ObjectId object) const {
    const std::uint64_t bits = object * 0x9e3779b97f4a7c15;
    return {static_cast<std::uint32_t>((bits >> 32) * groups_ >> 32), (bits >> 25 & 0x7f) | 0x80};
  }
  [[nodiscard]] std::uint32_t after(std::uint32_t group) const { return (group + 1) & (groups_ - 1); }
  /// Sets the top bit of every byte that equals `tag`, and rarely of another occupied one.
  static std::uint64_t places_with(std::uint64_t tag, std::uint64_t word) {
    const std::uint64_t different = word ^ tag * kOnes;
    return (different - kOnes) & ~different & kTopBits;
  }
  /// The place of the lowest byte that has a bit in `bytes`.
  static std::uint32_t place_of(std::uint32_t group, std::uint64_t bytes) {
    return 8 * group + static_cast<std::uint32_t>(std::countr_zero(bytes)) / 8;
  }
  [[nodiscard]] std::size_t slot_position(std::uint32_t place) const {
    return std::size_t{2} * groups_ + place;
  }

  [[nodiscard]] std::uint64_t control(std::uint32_t group) const {
    std::uint64_t word = 0;
    std::memcpy(&word, &table_[std::size_t{2} * group], sizeof word);
    return word;
  }
  void set_control(std::uint32_t group, std::uint64_t word) {
    std::memcpy(&table_[std::size_t{2} * group], &word, sizeof word);
  }
  /// A count that has reached 255 stays there.
  void count_overflow(std::uint32_t group, std::uint64_t step) {
    if (control(group) >> 56 != 0xff) set_control(group, control(group) + step);
  }

  void link(Slot slot, ObjectId object) {
    auto [group, tag] = hash_of(object);
    for (; (~control(group) & kTopBits) == 0; group = after(group)) count_overflow(group, kOneOverflow);
    const std::uint64_t word = control(group);
    const std::uint32_t place = place_of(group, ~word & kTopBits);
    set_control(group, word | tag << place % 8 * 8);
    table_[slot_position(place)] = slot;
    entries_[slot] = {object, place};
  }

  /// Adds a slot. The table doubles when it is half full; a single group may fill up.
  [[gnu::noinline]] void grow() {
    if (entries_.size() >= std::max<std::size_t>(7, std::size_t{7} * groups_ / 2)) {
      groups_ = std::max(4U, 2 * groups_);
      table_.assign(kWordsPerGroup * groups_, 0);
      for (Slot slot = 0; slot < entries_.size(); ++slot) link(slot, entries_[slot].object);
    }
    free_ = static_cast<Slot>(entries_.size());
    entries_.push_back({kVacant, kNoSlot});
  }

  /// A power of two.
  std::uint32_t groups_ = 1;
  Slot free_ = kNoSlot;
  /// All control words, and then the slots by place.
  std::vector<std::uint32_t> table_ = std::vector<std::uint32_t>(kWordsPerGroup);
  /// By slot.
  std::vector<Entry> entries_;
};

}  // namespace litebed::handlers
