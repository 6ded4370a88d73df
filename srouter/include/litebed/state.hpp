#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace litebed {

struct Packet;

/// Saves values to bytes or loads them back, so that one function describes both directions:
///
///     bool transfer(litebed::State& state) override { state(seen_, recent_); return true; }
///
/// It takes plain values, strings, vectors, maps, types with a `transfer(State&)` of their own, and a
/// `Packet*` to a packet that the handler holds and has not resumed, once each.
class State {
 public:
  /// The engine's part in moving a held packet.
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

  State(std::string* output, std::string_view input) : output_(output), input_(input) {}

  template <class Value>
  void one(Value& value) {
    if constexpr (kDescribed<Value>) {
      value.transfer(*this);
    } else if constexpr (requires { typename Value::mapped_type; }) {
      entries(value);
    } else {
      static_assert(std::is_trivially_copyable_v<Value> && !std::is_pointer_v<Value>,
                    "give this type a transfer(litebed::State&)");
      raw(&value, sizeof value);
    }
  }

  /// A hash map may come back in another order, so let nothing depend on that.
  template <class Map>
  void entries(Map& map) {
    std::vector<typename Map::key_type> keys;
    keys.reserve(map.size());
    for (const auto& entry : map) keys.push_back(entry.first);
    one(keys);
    if (loading()) map.clear();
    for (const auto& key : keys) one(map[key]);
  }

  void one(Packet*& held) {
    if (custodian_ == nullptr) throw std::logic_error("only a handler can save a packet's address");
    custodian_->transfer_held(*this, held);
  }

  void one(std::string& text) {
    text.resize(length(text.size(), 1));
    raw(text.data(), text.size());
  }

  template <class Item>
  void one(std::vector<Item>& items) {
    if constexpr (std::is_trivially_copyable_v<Item> && !std::is_pointer_v<Item> && !kDescribed<Item>) {
      items.resize(length(items.size(), sizeof(Item)));
      raw(items.data(), items.size() * sizeof(Item));
    } else {
      items.resize(length(items.size(), 1));
      for (Item& item : items) one(item);
    }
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
