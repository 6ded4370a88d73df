// Converts structs to and from JSON. Only source files that declare a JsonForm include this header.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <variant>

#include <nlohmann/json.hpp>

#include "agent/protocol/agent_address.hpp"
#include "io/input_error.hpp"
#include "io/system/files.hpp"
#include "io/text/strings.hpp"

namespace litebed::agent {

/// Writes an object's keys in alphabetical order.
using SortedJson = nlohmann::json;

/// How a struct or an enum looks in JSON. The macros below specialize it, in this namespace.
template <class Type>
struct JsonForm;

/// Null for a member whose JSON key is its name.
template <auto kMember>
inline constexpr const char* kJsonKey = nullptr;

constexpr const char* key_or(const char* key, const char* name) { return key != nullptr ? key : name; }

/// Specialize it for a struct that has invariants beyond its members' types. It throws if one is broken.
template <class Type>
void check_decoded(const Type& /*value*/) {}

/// Gives a member a key other than its name. It goes before the struct's LITEBED_JSON_FORM.
#define LITEBED_JSON_KEY(member, key) \
  template <>                         \
  inline constexpr const char* kJsonKey<&member> = key; /* NOLINT(bugprone-macro-parentheses) */

/// An enum is written as one of these names, which are in the order of its values.
#define LITEBED_JSON_ENUM(Enum, ...)                       \
  template <>                                              \
  struct JsonForm<Enum> {                                  \
    static constexpr auto kNames = std::array __VA_ARGS__; \
  };

#define LITEBED_JSON_MEMBER(member) visit(key_or(kJsonKey<&Type::member>, #member), value.member);
/// A struct is an object with these members. Inside a std::variant it also has the key "kind", with `kind`;
/// other structs give "".
#define LITEBED_JSON_FORM(Struct, kind, ...)                                                  \
  template <>                                                                                 \
  struct JsonForm<Struct> {                                                                   \
    using Type = Struct; /* NOLINT(bugprone-macro-parentheses) */                             \
    static constexpr const char* kKind = kind;                                                \
    static void members([[maybe_unused]] auto& value, [[maybe_unused]] auto visit) {          \
      __VA_OPT__(NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(LITEBED_JSON_MEMBER, __VA_ARGS__))) \
    }                                                                                         \
  };

template <class Type, template <class...> class Template>
inline constexpr bool kIsA = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIsA<Template<Arguments...>, Template> = true;

template <class Value>
SortedJson to_json_value(const Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    return JsonForm<Value>::kNames.at(static_cast<std::size_t>(value));
  } else if constexpr (kIsA<Value, std::optional>) {
    return value ? to_json_value(*value) : SortedJson();
  } else if constexpr (kIsA<Value, std::vector>) {
    SortedJson items = SortedJson::array();
    for (const auto& item : value) items.push_back(to_json_value(item));
    return items;
  } else if constexpr (kIsA<Value, std::variant>) {
    const auto tagged = []<class Alternative>(const Alternative& alternative) {
      SortedJson object = to_json_value(alternative);
      object["kind"] = JsonForm<Alternative>::kKind;
      return object;
    };
    return std::visit(tagged, value);
  } else if constexpr (std::is_scalar_v<Value> || std::is_same_v<Value, std::string> ||
                       kIsA<Value, std::map>) {
    return value;
  } else {
    SortedJson object = SortedJson::object();
    JsonForm<Value>::members(
        value, [&](const char* key, const auto& member) { object[key] = to_json_value(member); });
    return object;
  }
}

/// Throws on a missing key, a wrong type, an unknown name or kind, and an integer that does not fit.
template <class Value>
void read_json_value(const SortedJson& json, Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    const auto& names = JsonForm<Value>::kNames;
    const auto name = std::find(names.begin(), names.end(), json.get_ref<const std::string&>());
    if (name == names.end()) throw std::runtime_error("it has an unknown state");
    value = static_cast<Value>(name - names.begin());
  } else if constexpr (std::is_integral_v<Value> && !std::is_same_v<Value, bool>) {
    const bool fits = json.is_number_unsigned()
                          ? std::in_range<Value>(json.get<std::uint64_t>())
                          : json.is_number_integer() && std::in_range<Value>(json.get<std::int64_t>());
    if (!fits) throw std::runtime_error("a whole number is missing, or out of its range");
    json.get_to(value);
  } else if constexpr (std::is_scalar_v<Value> || std::is_same_v<Value, std::string>) {
    json.get_to(value);
  } else if constexpr (kIsA<Value, std::optional>) {
    if (!json.is_null()) read_json_value(json, value.emplace());
  } else if constexpr (kIsA<Value, std::vector>) {
    for (const SortedJson& item : json.get_ref<const SortedJson::array_t&>())
      read_json_value(item, value.emplace_back());
  } else if constexpr (kIsA<Value, std::map>) {
    // A map with text keys is an object, and any other a list of pairs.
    if constexpr (std::is_same_v<typename Value::key_type, std::string>) {
      for (const auto& [key, item] : json.get_ref<const SortedJson::object_t&>())
        read_json_value(item, value[key]);
    } else {
      for (const SortedJson& pair : json.get_ref<const SortedJson::array_t&>()) {
        typename Value::key_type key{};
        read_json_value(pair.at(0), key);
        read_json_value(pair.at(1), value[key]);
      }
    }
  } else if constexpr (kIsA<Value, std::variant>) {
    const auto& kind = json.at("kind").get_ref<const std::string&>();
    const auto read_tagged = [&]<class... Alternatives>(std::variant<Alternatives...>& variant) {
      return ((kind == JsonForm<Alternatives>::kKind &&
               (read_json_value(json, variant.template emplace<Alternatives>()), true)) ||
              ...);
    };
    if (!read_tagged(value)) throw std::runtime_error("it is of the unknown kind " + io::in_quotes(kind));
  } else {
    JsonForm<Value>::members(value,
                             [&](const char* key, auto& member) { read_json_value(json.at(key), member); });
    check_decoded(value);
  }
}

/// Reads a JSON file that litebed has stored, and refuses one whose "format" is not `format`.
template <class Value>
Value load_stored(const Path& file, int format) {
  const SortedJson json = SortedJson::parse(io::read_file(file), nullptr, false);
  if (!json.is_object() || !json.contains("format")) throw InputError(file.string() + " is damaged");
  if (json["format"] != format) {
    throw InputError(file.string() + " has format " + json["format"].dump() +
                     ", and this litebed reads format " + std::to_string(format));
  }
  Value value;
  read_json_value(json, value);
  return value;
}

template <class Value>
void save_stored(const Path& file, int format, const Value& value) {
  SortedJson json = to_json_value(value);
  json["format"] = format;
  io::write_file(file, json.dump(2) + "\n");
}

LITEBED_JSON_FORM(AgentAddress, "", name, address, port)

}  // namespace litebed::agent
