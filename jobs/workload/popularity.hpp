#pragma once

#include <litebed/random.hpp>

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// An immutable probability distribution over objects, or over anything else that is numbered from 0.
///
/// It draws in constant time by Walker's alias method. Each object has a column, and all columns are equally
/// likely. A column is split between its own object and one other, its alias, so that every object gets its
/// probability.
class Popularity {
 public:
  /// `weights` are not negative, and not all 0.
  explicit Popularity(std::vector<double> weights);

  /// Its `popularity` holds the probabilities, which are the weights scaled to a sum of 1.
  [[nodiscard]] const std::shared_ptr<const srouter::ObjectFacts>& facts() const { return facts_; }

  /// One random number picks both the column and the position within it.
  ObjectId draw(Random& random) const {
    const __uint128_t scaled = static_cast<__uint128_t>(random()) * columns_.size();
    const auto object = static_cast<ObjectId>(scaled >> 64);
    const Column column = columns_[object];
    return static_cast<std::uint32_t>(scaled >> 32) < column.own_share ? object : column.alias;
  }

 private:
  struct Column {
    /// The part of the column that belongs to its own object, in units of 2^-32.
    std::uint32_t own_share;
    ObjectId alias;
  };

  std::shared_ptr<const srouter::ObjectFacts> facts_;
  std::vector<Column> columns_;
};

}  // namespace litebed::jobs
