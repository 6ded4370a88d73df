#pragma once

#include <cstdint>
#include <string_view>

namespace litebed {

/// The name of a counter, header field or handler. A literal is hashed by the compiler, so using one
/// costs no string work per packet.
class Name {
 public:
  consteval Name(const char* literal) : text_(literal), hash_(hash_of(literal)) {}  // NOLINT(*-explicit-*)

  /// For a name that is only known at run time. `text` must outlive the Name.
  static constexpr Name of(std::string_view text) { return {text, hash_of(text)}; }

  [[nodiscard]] constexpr std::string_view text() const { return text_; }
  [[nodiscard]] constexpr std::uint64_t hash() const { return hash_; }

 private:
  constexpr Name(std::string_view text, std::uint64_t hash) : text_(text), hash_(hash) {}

  // FNV-1a, since it has to run at compile time.
  static constexpr std::uint64_t hash_of(std::string_view text) {
    std::uint64_t hash = 0xcbf29ce484222325;
    for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
    return hash;
  }

  std::string_view text_;
  std::uint64_t hash_;
};

}  // namespace litebed
