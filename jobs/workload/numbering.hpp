#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace litebed::jobs {

/// Gives each distinct name a number, 0, 1, 2, ... in order of first appearance. A name's number never
/// changes. One Numbering takes either texts, or ids whose names are their decimal digits.
///
/// With millions of names, every look-up misses the CPU cache. Unlike a general hash table, this one takes a
/// batch of names and prefetches their slots, so that the misses overlap.
class Numbering {
 public:
  /// Both write the number of `names[i]` to `numbers[i]`, and add the names that are new.
  void number(std::span<const std::string> names, std::span<std::uint32_t> numbers);
  void number(std::span<const std::uint64_t> ids, std::span<std::uint32_t> numbers);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The names, indexed by their numbers.
  [[nodiscard]] std::vector<std::string> names() &&;

 private:
  static constexpr std::uint32_t kVacant = UINT32_MAX;

  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = kVacant;
  };

  /// `known` is `texts_` or `ids_`.
  template <class Key>
  void look_up(std::span<const Key> keys, std::vector<Key>& known, std::span<std::uint32_t> numbers);
  /// The first slot from `start` on that is vacant or has this hash.
  [[nodiscard]] std::size_t probe(std::size_t start, std::uint32_t hash) const;
  void grow();

  /// Open addressing with linear probing. The size is a power of two, and at most half of the slots are in
  /// use.
  std::vector<Slot> slots_{16};
  std::size_t size_ = 0;
  /// By number.
  std::vector<std::string> texts_;
  std::vector<std::uint64_t> ids_;
};

}  // namespace litebed::jobs
