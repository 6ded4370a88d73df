#pragma once

#include <memory>
#include <vector>

#include "srouter/engine/event.hpp"

namespace litebed::srouter {

/// Recycles events. An item comes back as it was left, so a packet's vectors keep their room.
template <class Item>
class Pool {
 public:
  Item* take() {
    if (free_ == nullptr) [[unlikely]] {
      grow();
    }
    auto* item = static_cast<Item*>(free_);
    free_ = free_->next;
    return item;
  }

  void give_back(Item* item) {
    item->next = free_;
    free_ = item;
  }

 private:
  [[gnu::noinline]] void grow() {
    constexpr std::size_t kBlock = 256;
    for (Item& item : blocks_.emplace_back(kBlock)) give_back(&item);
  }

  Event* free_ = nullptr;
  std::vector<std::vector<Item>> blocks_;
};

}  // namespace litebed::srouter
