#pragma once

#include <bit>
#include <span>
#include <vector>

#include "srouter/events/event.hpp"

namespace litebed::srouter {

/// The priority queue of future events, in order of (due, order). It does not own them.
///
/// It is a timing wheel of short sorted lists, with a heap for whatever suits the wheel badly: events far
/// ahead, in the past, or in a crowded slot. The wheel's size and slot width follow the traffic, and affect
/// only speed.
class EventQueue {
 public:
  EventQueue();

  [[gnu::always_inline]] void push(Event* event) {
    ++size_;
    const std::uint64_t slot = slot_of(event);
    if (slot - current_ > mask_) [[unlikely]] {
      return push_to_heap(event);
    }
    const std::size_t index = slot & mask_;
    const std::uint64_t bit = std::uint64_t{1} << (index % 64);
    // The bit is in the processor's cache more often than the slot.
    if ((occupied_[index / 64] & bit) != 0) return insert(event, index);
    event->next = nullptr;
    slots_[index] = event;
    occupied_[index / 64] |= bit;
  }

  /// Null if there is none.
  [[nodiscard]] Event* first() const {
    Event* event = size_ == heap_.size() ? nullptr : slots_[first_occupied()];
    if (heap_.empty()) return event;
    return event != nullptr && event->key() < heap_.front().key ? event : heap_.front().event;
  }

  /// Removes the event that first() has just returned.
  void pop(Event* event) {
    --size_;
    const std::uint64_t slot = slot_of(event);
    const std::size_t index = slot & mask_;
    if (slots_[index] == event) [[likely]] {
      slots_[index] = event->next;
      occupied_[index / 64] ^= std::uint64_t{event->next == nullptr} << (index % 64);
      current_ = slot;
    } else {
      pop_from_heap();
    }
    if (--until_tuning_ == 0) [[unlikely]] {
      tune(event->due);
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Writes some of the next events to `events` without reading them, and returns how many. It is a guess,
  /// for prefetching.
  [[nodiscard]] std::size_t peek(std::span<const Event*> events) const;

  /// Empties the queue, in no particular order.
  std::vector<Event*> take_all();

 private:
  struct HeapEntry {
    __uint128_t key;
    Event* event;
    bool operator<(const HeapEntry& other) const { return key > other.key; }
  };

  [[nodiscard]] std::uint64_t slot_of(const Event* event) const {
    return static_cast<std::uint64_t>(event->due.count()) >> shift_;
  }

  [[nodiscard]] std::size_t first_occupied() const {
    const std::size_t index = current_ & mask_;
    std::size_t word = index / 64;
    std::uint64_t bits = occupied_[word] & (~std::uint64_t{0} << (index % 64));
    while (bits == 0) {
      word = (word + 1) & (mask_ / 64);
      bits = occupied_[word];
    }
    return word * 64 + static_cast<std::size_t>(std::countr_zero(bits));
  }

  void insert(Event* event, std::size_t index) {
    constexpr int kLongestWalk = 12;
    const __uint128_t key = event->key();
    Event** place = &slots_[index];
    for (int steps = 0; *place != nullptr && (*place)->key() < key; place = &(*place)->next) {
      if (++steps > kLongestWalk) return push_to_heap(event);
    }
    event->next = *place;
    *place = event;
  }

  void push_to_heap(Event* event);
  void pop_from_heap();
  void tune(Time now);

  std::vector<Event*> slots_;
  std::vector<std::uint64_t> occupied_;
  /// The wheel holds slots current_ to current_ + mask_.
  std::uint64_t current_ = 0;
  std::uint64_t mask_;
  int shift_ = 14;
  std::size_t size_ = 0;
  std::vector<HeapEntry> heap_;
  std::size_t until_tuning_;
  std::size_t tuning_period_;
  Time tuned_at_{};
};

}  // namespace litebed::srouter
