#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace litebed::jobs {

/// Numbers names in order of first appearance.
///
/// With millions of names every look-up waits for memory. This hash table takes many names at once so that
/// those waits overlap, which a general one does not allow.
class Numbering {
 public:
  /// Gives each of `names` its place in `numbers`.
  void number(std::span<const std::string> names, std::span<std::uint32_t> numbers);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  /// By number.
  [[nodiscard]] std::vector<std::string> names() && { return std::move(names_); }

 private:
  static constexpr std::uint32_t kVacant = UINT32_MAX;

  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = kVacant;
  };

  /// The first slot from `start` on that is vacant or has this hash.
  [[nodiscard]] std::size_t probe(std::size_t start, std::uint32_t hash) const;
  std::uint32_t find_or_add(const std::string& name, std::uint32_t hash);
  void grow();

  /// A power of two of them, at most half in use.
  std::vector<Slot> slots_{16};
  std::vector<std::string> names_;
};

}  // namespace litebed::jobs
