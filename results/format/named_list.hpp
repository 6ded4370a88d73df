#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace litebed::results {

/// An open-ended set of named items, such as a run's counters. Items stay in the order in which they were
/// added, which is their order in the stored files. Look-ups take linear time.
template <class Item>
struct NamedList : std::vector<std::pair<std::string, Item>> {
  using std::vector<std::pair<std::string, Item>>::vector;

  /// Null if no item has the name.
  [[nodiscard]] const Item* find(std::string_view name) const {
    for (const auto& [own_name, item] : *this) {
      if (own_name == name) return &item;
    }
    return nullptr;
  }

  /// A default-constructed item if none has the name.
  [[nodiscard]] Item get(std::string_view name) const {
    const Item* item = find(name);
    return item != nullptr ? *item : Item();
  }

  /// Appends the item if it is new.
  Item& operator[](std::string_view name) {
    const Item* item = find(name);
    return item != nullptr ? const_cast<Item&>(*item) : this->emplace_back(name, Item()).second;
  }
};

}  // namespace litebed::results
