// Tells at compile time whether a value's bytes would mean nothing in another process.
#pragma once

#include <initializer_list>
#include <iterator>
#include <span>
#include <type_traits>
#include <utility>

#include <litebed/name.hpp>

namespace litebed::detail {

template <class Value>
constexpr bool holds_address();

template <class Value>
inline constexpr bool kIsInitializerList = false;
template <class Item>
inline constexpr bool kIsInitializerList<std::initializer_list<Item>> = true;

// A struct's members are found by asking what it can be initialized with. Neither of these is ever called.
struct AnyMember {
  template <class Member>
  operator Member() const;  // NOLINT(*-explicit-*)
};

struct AddressMember {
  template <class Member, std::enable_if_t<holds_address<Member>(), int> = 0>
  operator Member() const;  // NOLINT(*-explicit-*)
};

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wmissing-braces"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
/// `Passed` stands for the members that have been looked at.
template <class Struct, class... Passed>
constexpr bool has_address_member() {
  constexpr std::size_t kMostMembers = 64;
  if constexpr (requires { Struct{Passed()..., AddressMember()}; }) {
    return true;
  } else if constexpr (sizeof...(Passed) < kMostMembers && requires { Struct{Passed()..., AnyMember()}; }) {
    return has_address_member<Struct, Passed..., AnyMember>();
  } else {
    return false;
  }
}
#pragma GCC diagnostic pop

/// True of pointers, iterators, views and references, and of plain structs that have one. It cannot see into
/// a class that has a constructor or private members.
template <class Value>
constexpr bool holds_address() {
  if constexpr (std::is_pointer_v<Value> || std::is_same_v<Value, Name> || kIsInitializerList<Value> ||
                !std::is_same_v<std::unwrap_reference_t<Value>, Value> || std::ranges::enable_view<Value> ||
                std::input_or_output_iterator<Value>) {
    return true;
  } else if constexpr (std::is_aggregate_v<Value> && std::is_class_v<Value>) {
    return has_address_member<Value>();
  } else {
    return false;
  }
}

}  // namespace litebed::detail
