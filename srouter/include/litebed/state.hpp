#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <variant>
#include <vector>

#include <litebed/holds_address.hpp>

namespace litebed {

struct Packet;

/// A part's `transfer` may throw this in place of returning false, to tell the user why.
class CannotSave : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Saves values to bytes or loads them back, so that one function describes both directions:
///
///     bool transfer(litebed::State& state) override { state(seen_, recent_); return true; }
///
/// It takes plain values, types with a `transfer(State&)` of their own, a `Packet*` to a packet that the
/// handler holds and has not resumed, once each, and the standard containers, pairs, tuples, optionals and
/// variants of all these. Other pointers, iterators and views do not compile, since an address means nothing
/// on another host. A hash table may come back in another order, so let nothing depend on that.
class State {
 public:
  /// The engine implements this to save and load the packets that a handler holds.
  class Custodian {
   public:
    virtual ~Custodian() = default;
    virtual void transfer_held(State& state, Packet*& held) = 0;
  };

  static State saving_to(std::string& bytes) { return {&bytes, {}}; }
  static State loading_from(std::string_view bytes) { return {nullptr, bytes}; }

  [[nodiscard]] bool loading() const { return output_ == nullptr; }
  [[nodiscard]] bool exhausted() const { return input_.empty(); }
  void entrust_packets_to(Custodian* custodian) { custodian_ = custodian; }
  /// One that goes the same way, to or from other bytes.
  [[nodiscard]] State nested(std::string& bytes) const {
    State inner = loading() ? loading_from(bytes) : saving_to(bytes);
    inner.custodian_ = custodian_;
    return inner;
  }

  template <class... Values>
  void operator()(Values&... values) {
    (one(values), ...);
  }

 private:
  template <class Value>
  static constexpr bool kDescribed = requires(Value& value, State& state) {
    value.transfer(state);
  };

  /// Whether a row of them can be copied in one piece.
  template <class Value>
  static constexpr bool is_plain() {
    if constexpr (
        kDescribed<Value> || !std::is_trivially_copyable_v<Value> || std::is_array_v<Value> ||
        requires { std::tuple_size<Value>::value; } || requires { std::variant_size<Value>::value; } ||
        requires { typename Value::value_type; }) {
      return false;
    } else {
      return !detail::holds_address<Value>();
    }
  }

  State(std::string* output, std::string_view input) : output_(output), input_(input) {}

  template <class Value>
  void one(Value& value) {
    if constexpr (kDescribed<Value>) {
      value.transfer(*this);
    } else if constexpr (detail::holds_address<Value>()) {
      static_assert(!detail::holds_address<Value>(),
                    "a pointer, iterator or view cannot be saved, since its address means nothing on another "
                    "host: save an index or an owning copy, and give a struct that holds a Packet* a "
                    "transfer(litebed::State&)");
    } else if constexpr (requires { typename Value::key_type; }) {
      keyed(value);
    } else if constexpr (requires {
                           typename Value::container_type;
                           value.pop();
                         }) {
      adapted(value);
    } else if constexpr (requires {
                           typename Value::value_type;
                           value.resize(std::size_t{});
                         }) {
      sequence(value);
    } else {
      static_assert(std::is_trivially_copyable_v<Value>, "give this type a transfer(litebed::State&)");
      raw(&value, sizeof value);
    }
  }

  void one(Packet*& held) {
    if (custodian_ == nullptr) throw std::logic_error("only a handler can save a packet's address");
    custodian_->transfer_held(*this, held);
  }

  template <class First, class Second>
  void one(std::pair<First, Second>& pair) {
    (*this)(pair.first, pair.second);
  }

  template <class... Items>
  void one(std::tuple<Items...>& items) {
    std::apply([this](Items&... item) { (one(item), ...); }, items);
  }

  template <class Item, std::size_t kSize>
  void one(std::array<Item, kSize>& items) {
    row(items.data(), kSize);
  }

  template <class Item, std::size_t kSize>
  void one(Item (&items)[kSize]) {
    row(items, kSize);
  }

  template <class Item>
  void one(std::optional<Item>& item) {
    bool present = item.has_value();
    one(present);
    if (!present) return item.reset();
    if (!item) item.emplace(blank<Item>());
    one(*item);
  }

  template <class... Choices>
  void one(std::variant<Choices...>& value) {
    std::size_t index = value.index();
    one(index);
    choice(value, index);
  }

  template <std::size_t kIndex = 0, class Variant>
  void choice(Variant& value, std::size_t index) {
    if constexpr (kIndex == std::variant_size_v<Variant>) {
      throw std::runtime_error("a saved variant has no value");
    } else if (index != kIndex) {
      choice<kIndex + 1>(value, index);
    } else {
      if (value.index() != kIndex)
        value.template emplace<kIndex>(blank<std::variant_alternative_t<kIndex, Variant>>());
      one(std::get<kIndex>(value));
    }
  }

  /// A value to load into. A plain one needs no default constructor.
  template <class Item>
  static Item blank() {
    if constexpr (std::is_default_constructible_v<Item>) {
      return Item();
    } else {
      return std::bit_cast<Item>(std::array<char, sizeof(Item)>());
    }
  }

  template <class Item>
  void row(Item* items, std::size_t size) {
    if constexpr (is_plain<Item>()) {
      raw(items, size * sizeof(Item));
    } else {
      for (std::size_t index = 0; index < size; ++index) one(items[index]);
    }
  }

  template <class Sequence>
  void sequence(Sequence& items) {
    using Item = typename Sequence::value_type;
    const auto size = static_cast<std::size_t>(std::distance(items.begin(), items.end()));
    std::size_t least_item_size = 1;
    if constexpr (is_plain<Item>()) least_item_size = sizeof(Item);
    items.resize(length(size, least_item_size));
    if constexpr (requires { items.data(); }) {
      row(items.data(), items.size());
    } else if constexpr (std::is_same_v<Item, bool>) {
      for (auto&& bit : items) {
        bool value = bit;
        one(value);
        bit = value;
      }
    } else {
      for (Item& item : items) one(item);
    }
  }

  /// A set or a map. Equal keys keep their order.
  template <class Table>
  void keyed(Table& table) {
    using Key = typename Table::key_type;
    constexpr bool kIsMap = requires { typename Table::mapped_type; };
    std::size_t left = length(table.size(), 1);
    if (!loading()) {
      // Saving changes nothing, so the casts are safe.
      for (const auto& entry : table) {
        if constexpr (kIsMap) {
          (*this)(const_cast<Key&>(entry.first), const_cast<typename Table::mapped_type&>(entry.second));
        } else {
          one(const_cast<Key&>(entry));
        }
      }
      return;
    }
    for (table.clear(); left > 0; --left) {
      Key key = blank<Key>();
      one(key);
      if constexpr (!kIsMap) {
        table.insert(table.end(), std::move(key));
      } else if constexpr (requires { table[key]; }) {
        one(table[key]);
      } else {
        one(table.emplace_hint(table.end(), std::move(key), blank<typename Table::mapped_type>())->second);
      }
    }
  }

  /// A queue, stack or priority queue, by the container inside it.
  template <class Adapter>
  void adapted(Adapter& adapter) {
    struct Opened : Adapter {
      static auto& inside(Adapter& closed) { return closed.*&Opened::c; }
    };
    one(Opened::inside(adapter));
  }

  std::size_t length(std::size_t size, std::size_t least_item_size) {
    if (size > UINT32_MAX) throw std::length_error("a list is too long to save");
    auto length = static_cast<std::uint32_t>(size);
    raw(&length, sizeof length);
    if (loading()) expect(length * least_item_size);
    return length;
  }

  void raw(void* data, std::size_t size) {
    if (size == 0) return;
    if (!loading()) {
      output_->append(static_cast<const char*>(data), size);
      return;
    }
    expect(size);
    std::memcpy(data, input_.data(), size);
    input_.remove_prefix(size);
  }

  void expect(std::size_t size) const {
    if (size > input_.size()) throw std::runtime_error("saved state ends too early");
  }

  std::string* output_;
  std::string_view input_;
  Custodian* custodian_ = nullptr;
};

}  // namespace litebed
