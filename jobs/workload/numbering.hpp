#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace litebed::jobs {

/// Gives each distinct name a number, 0, 1, 2, ... in order of first appearance. A name's number never
/// changes.
///
/// With millions of names, every look-up misses the CPU cache. Unlike a general hash table, this one takes a
/// batch of names and prefetches their slots, so that the misses overlap.
class Numbering {
 public:
  /// Writes the number of `names[i]` to `numbers[i]`, and adds the names that are new.
  void number(std::span<const std::string> names, std::span<std::uint32_t> numbers);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  /// The names, indexed by their numbers.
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

  /// Open addressing with linear probing. The size is a power of two, and at most half of the slots are in
  /// use.
  std::vector<Slot> slots_{16};
  std::vector<std::string> names_;
};

}  // namespace litebed::jobs
