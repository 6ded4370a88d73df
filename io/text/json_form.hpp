// Converts structs to and from JSON. A struct's keys are listed once, in its JsonForm, which both the encoder
// and the decoder walk. This header is slow to compile, so only files that declare a JsonForm include it.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <variant>

#include <nlohmann/json.hpp>

#include "io/text/strings.hpp"

namespace litebed {

/// Says how a type looks in JSON. A specialization has one of:
/// - `list_keys(keys, value)`, for a struct. It names each member as `keys.required(key, member)`, or as
///   `defaulted` (JSON without the key leaves the default), as `unless_empty` (the same, but an empty or zero
///   value is not written), or as `if_present` (an optional, written only if set).
/// - `kNames`, for an enum: the names of its values, in order.
/// - `encode(value)` and `decode(json, key, value)`, for any other form.
///
/// Numbers, texts, optionals, vectors, maps and variants need none. A struct in a variant is an object with
/// the further key "kind", which has the `kKind` of its form.
template <class Type>
struct JsonForm {};

/// Specialize it for a struct that has invariants beyond its members' types. It throws if one is broken.
template <class Type>
void check_decoded(const Type& /*value*/) {}

/// Null for a member whose JSON key is its name.
template <auto kMember>
inline constexpr const char* kJsonKey = nullptr;

}  // namespace litebed

/// Gives a member a key other than its name. It goes before the struct's LITEBED_JSON_FORM.
#define LITEBED_JSON_KEY(member, key) \
  template <>                         \
  inline constexpr const char* kJsonKey<&member> = key; /* NOLINT(bugprone-macro-parentheses) */

#define LITEBED_JSON_ENUM(Enum, ...)                       \
  template <>                                              \
  struct JsonForm<Enum> {                                  \
    static constexpr auto kNames = std::array __VA_ARGS__; \
  };

#define LITEBED_JSON_MEMBER(member) keys.required(io::key_or(kJsonKey<&Type::member>, #member), value.member);
#define LITEBED_JSON_LATER_MEMBER(member) keys.unless_empty(#member, value.member);
#define LITEBED_JSON_EACH(macro, ...) \
  __VA_OPT__(NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(macro, __VA_ARGS__)))
#define LITEBED_JSON_LATER_MEMBERS(...) LITEBED_JSON_EACH(LITEBED_JSON_LATER_MEMBER, __VA_ARGS__)
/// The form of a struct whose listed members are all required. `kind` is "" unless it stands in a variant.
#define LITEBED_JSON_FORM(Struct, kind, ...) LITEBED_JSON_GROWN_FORM(Struct, kind, (), __VA_ARGS__)
/// The same, for a stored struct that has gained members since a release. Those stand in the parentheses
/// `later`, and are written only if they are set.
#define LITEBED_JSON_GROWN_FORM(Struct, kind, later, ...)                              \
  template <>                                                                          \
  struct JsonForm<Struct> {                                                            \
    using Type = Struct; /* NOLINT(bugprone-macro-parentheses) */                      \
    static constexpr const char* kKind = kind;                                         \
    static void list_keys([[maybe_unused]] auto& keys, [[maybe_unused]] auto& value) { \
      LITEBED_JSON_EACH(LITEBED_JSON_MEMBER, __VA_ARGS__)                              \
      LITEBED_JSON_LATER_MEMBERS later                                                 \
    }                                                                                  \
  };

namespace litebed::io {

constexpr const char* key_or(const char* key, const char* name) { return key != nullptr ? key : name; }

template <class Type, template <class...> class Template>
inline constexpr bool kIsA = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIsA<Template<Arguments...>, Template> = true;

/// Builds the JSON object of one struct; encode() takes a value of any type. `Document` is nlohmann::json for
/// keys in alphabetical order, or nlohmann::ordered_json for the order of the form.
template <class Document>
class JsonEncoder {
 public:
  template <class T>
  static Document encode(const T& value) {
    if constexpr (requires { JsonForm<T>::encode(value); }) {
      return JsonForm<T>::encode(value);
    } else if constexpr (std::is_enum_v<T>) {
      return JsonForm<T>::kNames.at(static_cast<std::size_t>(value));
    } else if constexpr (kIsA<T, std::optional>) {
      return value ? encode(*value) : Document();
    } else if constexpr (kIsA<T, std::vector>) {
      Document items = Document::array();
      for (const auto& item : value) items.push_back(encode(item));
      return items;
    } else if constexpr (kIsA<T, std::variant>) {
      const auto tagged = []<class Alternative>(const Alternative& alternative) {
        Document tagged_object = encode(alternative);
        tagged_object["kind"] = JsonForm<Alternative>::kKind;
        return tagged_object;
      };
      return std::visit(tagged, value);
    } else if constexpr (std::is_scalar_v<T> || std::is_same_v<T, std::string> ||
                         std::is_same_v<T, Document> || kIsA<T, std::map>) {
      return value;
    } else {
      JsonEncoder encoder;
      JsonForm<T>::list_keys(encoder, value);
      return std::move(encoder.object);
    }
  }

  void required(const char* key, const auto& member) { object[key] = encode(member); }
  void defaulted(const char* key, const auto& member) { required(key, member); }
  template <class T>
  void unless_empty(const char* key, const T& member) {
    if constexpr (kIsA<T, std::optional>) {
      if_present(key, member);
    } else if (member != T()) {
      required(key, member);
    }
  }
  void if_present(const char* key, const auto& member) {
    if (member) required(key, *member);
  }

  Document object = Document::object();
};

/// Valid JSON that does not have the form of its type. The message names the key.
struct WrongShape : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Fills one struct from its JSON object; decode() takes a value of any type. It throws a WrongShape on a
/// missing key, a wrong type, an unknown name or kind, and an integer that does not fit.
template <class Document>
class JsonDecoder {
 public:
  /// `value` is default-constructed. `key` is what an error calls it.
  template <class T>
  static void decode(const Document& json, std::string_view key, T& value) {
    if constexpr (requires { JsonForm<T>::decode(json, key, value); }) {
      JsonForm<T>::decode(json, key, value);
    } else if constexpr (std::is_enum_v<T>) {
      const auto& names = JsonForm<T>::kNames;
      const auto name =
          std::find_if(names.begin(), names.end(), [&](const char* known) { return json == known; });
      if (name == names.end()) throw WrongShape("unknown value in " + in_quotes(key));
      value = static_cast<T>(name - names.begin());
    } else if constexpr (std::is_scalar_v<T> || std::is_same_v<T, std::string> ||
                         std::is_same_v<T, Document>) {
      expect_type_of<T>(json, key);
      json.get_to(value);
    } else if constexpr (kIsA<T, std::optional>) {
      if (!json.is_null()) decode(json, key, value.emplace());
    } else if constexpr (kIsA<T, std::vector>) {
      expect(json.is_array(), key, "a list");
      for (const Document& item : json) decode(item, key, value.emplace_back());
    } else if constexpr (kIsA<T, std::map>) {
      decode_map(json, key, value);
    } else if constexpr (kIsA<T, std::variant>) {
      decode_variant(json, value);
    } else {
      expect(json.is_object(), key, "an object");
      JsonDecoder decoder(json);
      JsonForm<T>::list_keys(decoder, value);
      check_decoded(value);
    }
  }

  static void expect(bool holds, std::string_view key, const char* type) {
    if (!holds) throw WrongShape(std::string("expected ") + type + " in " + in_quotes(key));
  }

  void required(const char* key, auto& member) {
    if (!object.contains(key)) throw WrongShape(in_quotes(key) + " is missing");
    defaulted(key, member);
  }
  void defaulted(const char* key, auto& member) {
    listed_keys.emplace_back(key);
    if (const auto found = object.find(key); found != object.end()) decode(*found, key, member);
  }
  void unless_empty(const char* key, auto& member) { defaulted(key, member); }
  void if_present(const char* key, auto& member) {
    if (object.contains(key)) defaulted(key, member.emplace());
  }

  const Document& object;
  /// Those that the form has named so far.
  std::vector<std::string_view> listed_keys;

 private:
  explicit JsonDecoder(const Document& json) : object(json) {}

  template <class T>
  static void expect_type_of(const Document& json, std::string_view key) {
    if constexpr (std::is_same_v<T, bool>) {
      expect(json.is_boolean(), key, "true or false");
    } else if constexpr (std::is_integral_v<T>) {
      expect(json.is_number_integer(), key, "a whole number");
      if (json.is_number_unsigned() ? !std::in_range<T>(json.template get<std::uint64_t>())
                                    : !std::in_range<T>(json.template get<std::int64_t>()))
        throw WrongShape(in_quotes(key) + " is out of its range");
    } else if constexpr (std::is_floating_point_v<T>) {
      expect(json.is_number(), key, "a number");
    } else if constexpr (std::is_same_v<T, std::string>) {
      expect(json.is_string(), key, "text");
    } else {
      expect(json.is_object(), key, "an object");
    }
  }

  /// A map with text keys is an object, and any other a list of pairs.
  template <class Key, class Item>
  static void decode_map(const Document& json, std::string_view key, std::map<Key, Item>& map) {
    if constexpr (std::is_same_v<Key, std::string>) {
      expect(json.is_object(), key, "an object");
      for (const auto& item : json.items()) decode(item.value(), key, map[item.key()]);
    } else {
      expect(json.is_array(), key, "a list");
      for (const Document& pair : json) {
        expect(pair.is_array() && pair.size() == 2, key, "pairs");
        Key first{};
        decode(pair[0], key, first);
        decode(pair[1], key, map[first]);
      }
    }
  }

  template <class... Alternatives>
  static void decode_variant(const Document& json, std::variant<Alternatives...>& variant) {
    std::string kind;
    JsonDecoder(json).required("kind", kind);
    const auto as = [&](auto& alternative) { return decode(json, kind, alternative), true; };
    if (!((kind == JsonForm<Alternatives>::kKind && as(variant.template emplace<Alternatives>())) || ...))
      throw WrongShape("it is of the unknown kind " + in_quotes(kind));
  }
};

}  // namespace litebed::io
