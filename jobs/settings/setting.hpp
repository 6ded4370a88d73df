#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <litebed/units.hpp>

#include "io/text/json.hpp"

namespace litebed::jobs {

/// Typed, read-only access to one value of a user's JSON file, as in `job["links"]["delay"].time()`.
///
/// A Setting knows its file and key path, so an accessor that finds the wrong type or range throws an
/// InputError that names both and says what was expected. It keeps the document alive, and copies share the
/// document.
class Setting {
 public:
  Setting(Json document, std::string file);

  [[nodiscard]] bool is_object() const;
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_text() const;
  [[nodiscard]] bool is_number() const;

  [[nodiscard]] std::optional<Setting> find(std::string_view key) const;
  /// Throws an InputError if the key is missing.
  Setting operator[](std::string_view key) const;
  [[nodiscard]] std::vector<std::string> keys() const;
  /// Throws an InputError if the object has a key that is not among `known`.
  void allow_only(std::span<const std::string> known) const;
  void allow_only(std::initializer_list<std::string> known) const {
    allow_only({known.begin(), known.size()});
  }
  [[nodiscard]] std::vector<Setting> items() const;

  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string text() const;
  /// The index of the value among `words`.
  [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> words) const;
  /// A name, which may be written as a string or a number: 7 and "7" are the same.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] std::uint64_t count(std::uint64_t least = 0, std::uint64_t most = INT64_MAX) const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double positive_number() const;
  [[nodiscard]] Time time() const;
  [[nodiscard]] Time positive_time() const;
  [[nodiscard]] Bytes size() const;
  [[nodiscard]] Bitrate bitrate() const;
  /// From 0 to 1, written as a number or as a percentage such as "5%".
  [[nodiscard]] double fraction() const;

  /// The key path, such as `routers[0].chain[1].capacity`.
  [[nodiscard]] const std::string& place() const { return place_; }
  [[nodiscard]] const Json& json() const { return *value_; }
  /// The value as JSON text.
  [[nodiscard]] std::string dump() const;

  /// Throws an InputError with the file, the key path and `problem`.
  [[noreturn]] void fail(std::string_view problem) const;
  /// Fails with "expected WHAT, but got VALUE".
  [[noreturn]] void expected(std::string_view what) const;

 private:
  struct Document;
  Setting(const Setting& parent, const Json& value, std::string place);

  std::shared_ptr<const Document> document_;
  const Json* value_;
  std::string place_;
};

/// Throws an InputError for the key `error_at` if this process may use less memory than `needed`, so that a
/// run is refused before the kernel would kill it.
void refuse_unless_fits(Bytes needed, const Setting& error_at, std::string_view advice = "");

}  // namespace litebed::jobs
