#pragma once

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <vector>

#include "srouter/events/event.hpp"

namespace litebed::srouter {

/// The memory that a partition's packets and timers may take. A part that creates them without bound gets an
/// exception here, which names it, before the system runs out of memory.
class EventMemory {
 public:
  explicit EventMemory(Bytes limit) : limit_(limit) {}

  void take(std::uint64_t bytes) {
    used_ += bytes;
    if (used_ <= limit_.count) return;
    throw std::runtime_error("the packets and timers under way take more than " +
                             std::to_string(limit_.count >> 20) +
                             " MiB; is a period or an interval too short, or a rate too high?");
  }

 private:
  Bytes limit_;
  std::uint64_t used_ = 0;
};

/// A free list of events or packets, which it owns. An item keeps its old contents, so a packet's vectors
/// keep their capacity, and a steady run allocates nothing.
template <class Item>
class EventPool {
 public:
  explicit EventPool(EventMemory& memory) : memory_(memory) {}

  Item* take() {
    if (free_ == nullptr) [[unlikely]] {
      grow();
    }
    auto* item = static_cast<Item*>(free_);
    free_ = free_->next;
    return item;
  }

  void release(Item* item) {
    item->next = free_;
    free_ = item;
  }

  /// Visits the free items too.
  template <class Visit>
  void for_each(Visit visit) {
    for (std::vector<Item>& block : blocks_) std::for_each(block.begin(), block.end(), visit);
  }

 private:
  [[gnu::noinline]] void grow() {
    constexpr std::size_t kBlock = 256;
    // What goes with an item: a packet's path and fields, or a timer's place in its table.
    constexpr std::size_t kOverheadPerItem = 96;
    memory_.take(kBlock * (sizeof(Item) + kOverheadPerItem));
    for (Item& item : blocks_.emplace_back(kBlock)) release(&item);
  }

  EventMemory& memory_;
  Event* free_ = nullptr;
  std::vector<std::vector<Item>> blocks_;
};

}  // namespace litebed::srouter
