#pragma once

#include <string>
#include <utility>

#include <nlohmann/json.hpp>

namespace litebed::agent {

/// A message between litebed's processes, or a line of an agent's state.
using Fields = nlohmann::json;

/// Never fails on text that is not UTF-8, such as a plugin may have produced.
inline std::string encode(const Fields& fields) {
  return fields.dump(-1, ' ', false, Fields::error_handler_t::replace);
}

/// Throws unless the text is a JSON object of modest depth.
inline Fields decode(std::string_view text) {
  Fields fields = Fields::parse(text, [](int depth, Fields::parse_event_t /*event*/, Fields& /*value*/) {
    if (depth > 16) throw std::runtime_error("it is nested too deeply");
    return true;
  });
  if (!fields.is_object()) throw std::runtime_error("it is no JSON object");
  return fields;
}

/// The library would cut a number down to fit its type. This throws instead.
template <class Value>
void read_exactly(const Fields& field, Value& value) {
  if constexpr (std::is_integral_v<Value> && !std::is_same_v<Value, bool>) {
    const bool fits = field.is_number_unsigned()
                          ? std::in_range<Value>(field.get<std::uint64_t>())
                          : field.is_number_integer() && std::in_range<Value>(field.get<std::int64_t>());
    if (!fits) throw std::runtime_error("a whole number is missing, or out of its range");
  }
  field.get_to(value);
}

template <class Item>
void read_exactly(const Fields& field, std::vector<Item>& items) {
  items.clear();
  for (const Fields& item : field.get_ref<const Fields::array_t&>()) read_exactly(item, items.emplace_back());
}

#define LITEBED_WRITE_FIELD(member) fields[#member] = whole.member;
#define LITEBED_READ_FIELD(member) ::litebed::agent::read_exactly(fields.at(#member), whole.member);
/// Converts a struct to and from an object with these members.
#define LITEBED_FIELDS(Type, ...)                                               \
  inline void to_json(::litebed::agent::Fields& fields, const Type& whole) {    \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(LITEBED_WRITE_FIELD, __VA_ARGS__)) \
  }                                                                             \
  inline void from_json(const ::litebed::agent::Fields& fields,                 \
                        Type& whole) /* NOLINT(bugprone-macro-parentheses) */ { \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(LITEBED_READ_FIELD, __VA_ARGS__))  \
  }

}  // namespace litebed::agent
