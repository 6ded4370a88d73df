#pragma once

#include <array>

#include <litebed/hash.hpp>
#include <litebed/prefetch.hpp>
#include <tsl/robin_map.h>

#include "srouter/statistics/run_statistics.hpp"

namespace litebed::srouter {

/// Sums up the measured requests by object, in memory that follows what is asked for.
///
/// An object with a low id has four 16-bit sums in one word of a vector. Whatever does not fit there goes to
/// a row of full sums, which a hash table finds. A word is updated some requests late, so that it can be
/// fetched from memory meanwhile.
class ObjectCounter {
 public:
  static constexpr std::size_t kMostWords = 1 << 22;

  void add_completed(ObjectId object, bool hit, std::uint64_t hops, std::uint64_t download_hops) {
    if (object >= words_.size() || hops + download_hops > kLargestSum) [[unlikely]] {
      return add_slowly({object, 1, 0, hit ? 1U : 0U, hops, download_hops});
    }
    prefetch_bytes(&words_[object]);
    apply(std::exchange(delayed_[next_++ % delayed_.size()],
                        {object, 1 | std::uint64_t{hit} << 16 | hops << 32 | download_hops << 48}));
  }
  void add_failed(ObjectId object) { row_of(object) += {object, 1, 1}; }

  /// The objects that have been asked for, in order of id.
  [[nodiscard]] std::vector<ObjectCounts> list();
  void transfer(State& state);

 private:
  /// A sum above this moves to the row, so adding to a word never carries into the next sum.
  static constexpr std::uint64_t kLargestSum = 0x7fff;

  struct Increment {
    ObjectId object = 0;
    std::uint64_t word = 0;
  };

  void apply(Increment increment) {
    if (((words_[increment.object] += increment.word) & 0x8000'8000'8000'8000) != 0) [[unlikely]] {
      move_to_row(increment.object);
    }
  }

  void add_slowly(const ObjectCounts& counts);
  void move_to_row(ObjectId object);
  ObjectCounts& row_of(ObjectId object);

  /// By object. It grows as far as needed, up to a limit.
  std::vector<std::uint64_t> words_ = std::vector<std::uint64_t>(1);
  std::array<Increment, 16> delayed_{};
  std::size_t next_ = 0;
  std::vector<ObjectCounts> rows_;
  /// By object, its index in `rows_`.
  tsl::robin_map<ObjectId, std::uint32_t, IdHash> index_;
};

}  // namespace litebed::srouter
