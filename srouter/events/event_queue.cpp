#include "srouter/events/event_queue.hpp"

#include <algorithm>
#include <cstdlib>

namespace litebed::srouter {
namespace {

constexpr std::size_t kFewestSlots = 1 << 10;
constexpr std::size_t kMostSlots = 1 << 22;
constexpr std::size_t kSlotsPerEvent = 32;
constexpr std::size_t kShortestTuningPeriod = 1 << 13;

}  // namespace

EventQueue::EventQueue()
    : slots_(kFewestSlots),
      occupied_(kFewestSlots / 64),
      mask_(kFewestSlots - 1),
      until_tuning_(kShortestTuningPeriod),
      tuning_period_(kShortestTuningPeriod) {}

void EventQueue::push_to_heap(Event* event) {
  heap_.push_back({event->key(), event});
  std::push_heap(heap_.begin(), heap_.end());
}

void EventQueue::pop_from_heap() {
  current_ = std::max(current_, slot_of(heap_.front().event));
  std::pop_heap(heap_.begin(), heap_.end());
  heap_.pop_back();
}

std::size_t EventQueue::peek(std::span<const Event*> events) const {
  constexpr std::size_t kWordsPerEvent = 4;
  const std::size_t start = current_ & mask_;
  std::uint64_t from_start = ~std::uint64_t{0} << (start % 64);
  std::size_t count = 0;
  for (std::size_t step = 0; step < std::min(kWordsPerEvent * events.size(), occupied_.size()); ++step) {
    const std::size_t word = (start / 64 + step) & (mask_ / 64);
    for (std::uint64_t bits = occupied_[word] & from_start; bits != 0; bits &= bits - 1) {
      events[count++] = slots_[word * 64 + static_cast<std::size_t>(std::countr_zero(bits))];
      if (count == events.size()) return count;
    }
    from_start = ~std::uint64_t{0};
  }
  return count;
}

std::vector<Event*> EventQueue::take_all() {
  std::vector<Event*> events;
  events.reserve(size_);
  for (Event*& slot : slots_) {
    for (; slot != nullptr; slot = slot->next) events.push_back(slot);
  }
  for (const HeapEntry& distant : heap_) events.push_back(distant.event);
  heap_.clear();
  std::fill(occupied_.begin(), occupied_.end(), 0);
  size_ = 0;
  return events;
}

// Aims at a few slots between one event and the next, and a wheel several times as long as the mean wait.
void EventQueue::tune(Time now) {
  const auto gap =
      static_cast<std::uint64_t>(std::max(now - tuned_at_, Time::zero()).count()) / tuning_period_;
  const int shift = std::max(0, static_cast<int>(std::bit_width(gap)) - 3);
  const std::size_t slots = std::clamp(std::bit_ceil(size_ * kSlotsPerEvent), kFewestSlots, kMostSlots);
  tuned_at_ = now;
  until_tuning_ = tuning_period_ = std::max(kShortestTuningPeriod, 4 * size_);
  if (std::abs(shift - shift_) <= 1 && slots <= slots_.size() && slots * 8 > slots_.size()) return;

  const std::vector<Event*> events = take_all();
  slots_.assign(slots, nullptr);
  occupied_.assign(slots / 64, 0);
  mask_ = slots - 1;
  shift_ = shift;
  current_ = static_cast<std::uint64_t>(now.count()) >> shift_;
  for (Event* event : events) push(event);
}

}  // namespace litebed::srouter
