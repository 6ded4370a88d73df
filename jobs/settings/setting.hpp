#pragma once

#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include <litebed/units.hpp>

#include "io/text/json.hpp"

namespace litebed::jobs {

/// A value in a user's JSON file that knows its place. Asking it for the wrong thing throws an InputError
/// with the file, the key and what was expected.
class Setting {
 public:
  Setting(Json document, std::string file);

  [[nodiscard]] bool is_object() const;
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_text() const;
  [[nodiscard]] bool is_number() const;

  [[nodiscard]] std::optional<Setting> find(std::string_view key) const;
  /// The key has to be there.
  Setting operator[](std::string_view key) const;
  [[nodiscard]] std::vector<std::string> keys() const;
  /// Refuses any other key.
  void allow_only(std::span<const std::string> known) const;
  void allow_only(std::initializer_list<std::string> known) const {
    allow_only({known.begin(), known.size()});
  }
  [[nodiscard]] std::vector<Setting> items() const;

  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string text() const;
  /// The position of the text among `words`.
  [[nodiscard]] std::size_t choice(std::initializer_list<std::string_view> words) const;
  /// A text or a number, as text.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] std::uint64_t count(std::uint64_t least = 0, std::uint64_t most = INT64_MAX) const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double positive_number() const;
  [[nodiscard]] Time time() const;
  [[nodiscard]] Time positive_time() const;
  [[nodiscard]] Bytes size() const;
  [[nodiscard]] Bitrate bitrate() const;
  [[nodiscard]] double fraction() const;

  /// Such as `routers[0].chain[1].capacity`.
  [[nodiscard]] const std::string& place() const { return place_; }
  /// The value as JSON text.
  [[nodiscard]] std::string dump() const;

  [[noreturn]] void fail(std::string_view problem) const;
  [[noreturn]] void expected(std::string_view what) const;

 private:
  struct Document;
  Setting(const Setting& parent, const Json& value, std::string place);

  std::shared_ptr<const Document> document_;
  const Json* value_;
  std::string place_;
};

}  // namespace litebed::jobs
