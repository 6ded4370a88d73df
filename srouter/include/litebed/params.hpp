#pragma once

#include <algorithm>
#include <functional>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <litebed/plugin.hpp>

namespace litebed {

/// A parameter that names one router.
struct RouterName {
  RouterId id = kNoRouter;
};

/// A parameter that is a selector, or names one router.
struct RouterList {
  std::vector<RouterId> ids;
};

/// A parameter that lists objects.
struct ObjectList {
  std::vector<ObjectId> ids;
};

/// A parameter that is one value, or `{"default": value, "objects": {NAME: value, ...}}`.
template <class T>
struct PerObject {
  T usual{};
  /// In order of object.
  std::vector<std::pair<ObjectId, T>> exceptions{};

  [[nodiscard]] T operator[](ObjectId object) const {
    const auto found =
        std::lower_bound(exceptions.begin(), exceptions.end(), object,
                         [](const auto& entry, ObjectId wanted) { return entry.first < wanted; });
    return found != exceptions.end() && found->first == object ? found->second : usual;
  }

  [[nodiscard]] T least() const {
    T value = usual;
    for (const auto& entry : exceptions) value = std::min(value, entry.second);
    return value;
  }
};

namespace detail {

/// Describes a key that a constructor reads. The part's reference page and schema are generated from these.
struct Key {
  using Value = std::variant<bool, std::int64_t, double, std::string, std::vector<std::string>, Time, Bytes,
                             Bitrate, Fraction, Capacity, RouterName, RouterList, ObjectList,
                             PerObject<double>, PerObject<Time>>;
  enum class Need : std::uint8_t { required, optional, defaulted };

  std::string_view name;
  std::string_view help;
  Need need;
  /// Its default if it has one, and else a blank of its type.
  Value value;
  /// How many lists `value` is inside: 1 for a std::vector<double>.
  std::size_t depth = 0;
  /// The default of a list whose depth is 1.
  std::vector<Value> items{};
  /// The texts that it accepts, if it does not accept all.
  std::vector<std::string> words{};
};

/// Whether Params reads it item by item. A list of texts is a value of its own.
template <class T>
inline constexpr bool kIsList = false;
template <class Item>
inline constexpr bool kIsList<std::vector<Item>> = !std::is_same_v<Item, std::string>;

/// What Params::get gives for a default such as "text" or 5ms.
template <class Default>
using Given = std::conditional_t<std::is_same_v<Default, const char*>, std::string,
                                 std::conditional_t<std::is_convertible_v<Default, Time>, Time, Default>>;

}  // namespace detail

/// The keys that the job gives a part. Read them in the constructor: a key that no constructor asks for
/// is reported to the user as a mistake, and so is a value of the wrong type. `litebed handlers` and the
/// job's schema come from the same calls, with their `help`.
///
/// Types: bool, integers, double, std::string, Time, Bytes, Bitrate, Fraction, Capacity, RouterName,
/// RouterList, ObjectList, PerObject<double>, PerObject<Time>, and a std::vector of any of these, or of
/// vectors.
class Params {
 public:
  virtual ~Params() = default;

  template <class T>
  [[nodiscard]] std::optional<T> find(std::string_view key, std::string_view help = {}) const {
    note(key, help, detail::Key::Need::optional, T{});
    if (!has(key)) return std::nullopt;
    return value_of<T>(key);
  }

  template <class T>
  [[nodiscard]] detail::Given<T> get(std::string_view key, T fallback, std::string_view help = {}) const {
    detail::Given<T> usual = std::move(fallback);
    note(key, help, detail::Key::Need::defaulted, usual);
    return has(key) ? value_of<detail::Given<T>>(key) : std::move(usual);
  }

  template <class T>
  [[nodiscard]] T require(std::string_view key, std::string_view help = {}) const {
    note(key, help, detail::Key::Need::required, T{});
    return value_of<T>(key);
  }

  /// One of a few words. The first is the default.
  [[nodiscard]] std::string choice(std::string_view key, std::initializer_list<std::string_view> words,
                                   std::string_view help = {}) const {
    return std::string(words.begin()[read_choice(key, words, help)]);
  }

  /// A part inside this one. The job writes `"key": "name"` with the part's keys beside it,
  /// `"key": {"use": "name", ...}`, or `"key": {"name": value}` for a part with one key of its own name.
  template <class Base>
  [[nodiscard]] std::unique_ptr<Base> part(std::string_view key, std::string_view fallback,
                                           std::string_view help = {}) const {
    return std::unique_ptr<Base>(static_cast<Base*>(make_part(Base::kKind, key, fallback, help).release()));
  }

  using EntryReader = std::function<void(const Params&)>;
  /// For a key that is a list of objects, or is left out: reads each as keys of its own.
  virtual void each(std::string_view key, std::string_view help, const EntryReader& read_entry) const = 0;

  /// Rejects the job, naming the key: `refuse("n", "at least 1")` says what was expected.
  [[noreturn]] virtual void refuse(std::string_view key, std::string_view expected) const = 0;

  [[nodiscard]] virtual bool has(std::string_view key) const = 0;

  /// The job's `duration`, or kNever.
  [[nodiscard]] virtual Time duration() const = 0;
  /// Whether the run is on the real clock, with a `time_scale` of 1.
  [[nodiscard]] virtual bool in_real_time() const = 0;
  /// Where the job's files are on this host. Those that the job lists under `files` are on every host.
  [[nodiscard]] virtual std::string job_folder() const = 0;
  /// Where programs work, for an application with Traits::collects: the job's folder, or this run's copy of
  /// it.
  [[nodiscard]] virtual std::string program_folder() const { return job_folder(); }

  /// For parts in other languages, whose keys have their types only at run time.
  struct Untyped;

 private:
  template <class T>
  static constexpr bool kWhole = std::is_integral_v<T> && !std::is_same_v<T, bool>;
  template <class T>
  using Stored =
      std::conditional_t<kWhole<T>, std::int64_t, std::conditional_t<std::is_floating_point_v<T>, double, T>>;

  template <class T>
  static detail::Key::Value as_value(const T& value) {
    static_assert(std::is_constructible_v<detail::Key::Value, std::in_place_type_t<Stored<T>>>,
                  "Params cannot read this type; litebed/params.hpp lists those that it can");
    return detail::Key::Value(std::in_place_type<Stored<T>>, static_cast<Stored<T>>(value));
  }

  template <class T>
  static detail::Key described(const T& value) {
    if constexpr (detail::kIsList<T>) {
      using Item = typename T::value_type;
      detail::Key key = described(Item{});
      ++key.depth;
      if constexpr (!detail::kIsList<Item>) {
        for (const Item& item : value) key.items.push_back(as_value(item));
      }
      return key;
    } else {
      return {{}, {}, {}, as_value(value)};
    }
  }

  template <class T>
  void note(std::string_view name, std::string_view help, detail::Key::Need need, const T& value) const {
    detail::Key key = described(value);
    key.name = name;
    key.help = help;
    key.need = need;
    declare(key);
  }

  template <class T>
  [[nodiscard]] T value_of(std::string_view key) const {
    if constexpr (detail::kIsList<T>) {
      T list;
      read_items(key,
                 [&](const Params& item) { list.push_back(item.value_of<typename T::value_type>(key)); });
      return list;
    } else if constexpr (kWhole<T>) {
      constexpr std::uint64_t kMost = std::numeric_limits<T>::max();
      return static_cast<T>(read_integer(key, std::numeric_limits<T>::min(),
                                         static_cast<std::int64_t>(kMost > INT64_MAX ? INT64_MAX : kMost)));
    } else {
      detail::Key::Value value(std::in_place_type<Stored<T>>);
      read(key, value);
      return static_cast<T>(std::get<Stored<T>>(std::move(value)));
    }
  }

  virtual void declare(const detail::Key& /*key*/) const {}
  [[nodiscard]] virtual std::int64_t read_integer(std::string_view key, std::int64_t least,
                                                  std::int64_t most) const = 0;
  /// For each item of the list, passes keys in which `key` has that item as its value.
  virtual void read_items(std::string_view key, const EntryReader& /*read_item*/) const {
    refuse(key, "no list");
  }
  /// Fills in the type that `value` has.
  virtual void read(std::string_view key, detail::Key::Value& value) const = 0;
  [[nodiscard]] virtual std::size_t read_choice(std::string_view key,
                                                std::initializer_list<std::string_view> words,
                                                std::string_view help) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Part> make_part(std::string_view kind, std::string_view key,
                                                        std::string_view fallback,
                                                        std::string_view help) const = 0;
};

struct Params::Untyped {
  static void declare(const Params& params, const detail::Key& key) { params.declare(key); }
  static void read(const Params& params, std::string_view key, detail::Key::Value& value) {
    params.read(key, value);
  }
  static void read_items(const Params& params, std::string_view key, const EntryReader& read_item) {
    params.read_items(key, read_item);
  }
};

}  // namespace litebed
