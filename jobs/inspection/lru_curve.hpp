#pragma once

#include <cstdint>
#include <vector>

#include <litebed/prefetch.hpp>

namespace litebed::jobs {

/// The hits of an LRU cache of every capacity, from one pass over the requests.
/// Source: R. L. Mattson, J. Gecsei, D. R. Slutz and I. L. Traiger, "Evaluation techniques for storage
/// hierarchies".
///
/// A request hits in a cache of n objects if fewer than n others were requested since its object last was.
/// Each request gets the next position on a time line, where only an object's latest one is marked. The marks
/// after a position are counted by a Fenwick tree. When the line is used up, the marks move together, so
/// memory follows the number of objects and not of requests.
class LruCurve {
 public:
  /// Objects are numbered from 0 in order of first appearance.
  void add(std::uint32_t object);
  /// Starts loading what add() will read into the processor's cache.
  void prefetch_memory(std::uint32_t object) const {
    if (object < latest_.size()) prefetch_bytes(&latest_[object]);
  }

  /// By capacity, from 0 to the number of objects. A larger cache has no more hits.
  [[nodiscard]] std::vector<std::uint64_t> hits() const;

 private:
  [[nodiscard]] std::size_t marks_before(std::size_t position) const;
  void count_in_tree(std::size_t word, std::uint32_t change);
  void compact();

  /// By object, the position of its latest request.
  std::vector<std::size_t> latest_;
  std::size_t next_position_ = 0;
  /// A bit for each position.
  std::vector<std::uint64_t> marks_;
  /// Counts the marks of the words before that of `next_position_`.
  std::vector<std::uint32_t> tree_;
  /// By the number of other objects since the last request for the same.
  std::vector<std::uint64_t> distances_;
};

}  // namespace litebed::jobs
