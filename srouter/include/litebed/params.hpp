#pragma once

#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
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

/// The keys that the job gives a part. Read them in the constructor: a key that no constructor asks for
/// is reported to the user as a mistake, and so is a value of the wrong type.
///
/// Types: bool, integers, double, std::string, std::vector<std::string>, Time, Bytes, Bitrate, Fraction,
/// Capacity, RouterName, RouterList and ObjectList.
class Params {
 public:
  virtual ~Params() = default;

  template <class T>
  [[nodiscard]] std::optional<T> find(std::string_view key) const {
    if (!has(key)) return std::nullopt;
    return require<T>(key);
  }

  template <class T>
  [[nodiscard]] T get(std::string_view key, T fallback) const {
    return has(key) ? require<T>(key) : std::move(fallback);
  }

  template <class T>
  [[nodiscard]] T require(std::string_view key) const {
    if constexpr (std::is_integral_v<T> && !std::is_same_v<T, bool>) {
      constexpr std::uint64_t kMost = std::numeric_limits<T>::max();
      return static_cast<T>(read_integer(key, std::numeric_limits<T>::min(),
                                         static_cast<std::int64_t>(kMost > INT64_MAX ? INT64_MAX : kMost)));
    } else {
      std::conditional_t<std::is_floating_point_v<T>, double, T> value{};
      read(key, value);
      return static_cast<T>(std::move(value));
    }
  }

  /// One of a few words. The first is the default.
  [[nodiscard]] virtual std::string choice(std::string_view key,
                                           std::initializer_list<std::string_view> words) const = 0;

  /// A part inside this one. The job writes `"key": "name"` with the part's keys beside it,
  /// `"key": {"use": "name", ...}`, or `"key": {"name": value}` for a part with one key of its own name.
  template <class Base>
  [[nodiscard]] std::unique_ptr<Base> part(std::string_view key, std::string_view fallback) const {
    return std::unique_ptr<Base>(static_cast<Base*>(make_part(Base::kKind, key, fallback).release()));
  }

  /// Rejects the job, naming the key: `refuse("n", "at least 1")` says what was expected.
  [[noreturn]] virtual void refuse(std::string_view key, std::string_view expected) const = 0;

  [[nodiscard]] virtual bool has(std::string_view key) const = 0;

  /// The job's `duration`, or kNever.
  [[nodiscard]] virtual Time duration() const = 0;
  /// Whether the run is on the real clock, with a `time_scale` of 1.
  [[nodiscard]] virtual bool in_real_time() const = 0;
  /// Where the job's files are on this host. Those that the job lists under `files` are on every host.
  [[nodiscard]] virtual std::string job_folder() const = 0;

 private:
  [[nodiscard]] virtual std::int64_t read_integer(std::string_view key, std::int64_t least,
                                                  std::int64_t most) const = 0;
  virtual void read(std::string_view key, bool& value) const = 0;
  virtual void read(std::string_view key, double& value) const = 0;
  virtual void read(std::string_view key, std::string& value) const = 0;
  virtual void read(std::string_view key, std::vector<std::string>& value) const = 0;
  virtual void read(std::string_view key, Time& value) const = 0;
  virtual void read(std::string_view key, Bytes& value) const = 0;
  virtual void read(std::string_view key, Bitrate& value) const = 0;
  virtual void read(std::string_view key, Fraction& value) const = 0;
  virtual void read(std::string_view key, Capacity& value) const = 0;
  virtual void read(std::string_view key, RouterName& value) const = 0;
  virtual void read(std::string_view key, RouterList& value) const = 0;
  virtual void read(std::string_view key, ObjectList& value) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Part> make_part(std::string_view kind, std::string_view key,
                                                        std::string_view fallback) const = 0;
};

}  // namespace litebed
