#pragma once

#include <litebed/random.hpp>

#include "srouter/network/objects.hpp"

namespace litebed::jobs {

/// An immutable probability distribution over objects, or over anything else that is numbered from 0.
///
/// It draws in constant time by Walker's alias method. Each object has a column, and all columns are equally
/// likely. A column is split between its own object and one other, its alias, so that every object gets its
/// probability.
///
/// A catalog that is too large for that has a column for each range of objects, whose ranks differ by at most
/// 0.1%. A range counts as if all its objects weighed as much as the first. An object is drawn evenly from
/// the range, and kept in proportion to its true weight, so the distribution is the same.
class Popularity {
 public:
  /// From an object's rank, counted from 1, to its weight.
  using Law = std::function<double(double)>;

  /// `weights` are not negative, and not all 0.
  explicit Popularity(std::vector<double> weights);
  /// Draws by ranges. `law` never rises, and is above 0 for rank 1.
  Popularity(std::size_t objects, Law law);

  /// It has the probabilities, which are the weights scaled to a sum of 1.
  [[nodiscard]] const std::shared_ptr<const srouter::ObjectFacts>& facts() const { return facts_; }
  [[nodiscard]] bool has_table() const { return ranges_.empty(); }

  ObjectId draw(Random& random) const { return has_table() ? draw_column(random) : draw_by_ranges(random); }

 private:
  struct Column {
    /// The part of the column that belongs to its own object, in units of 2^-32.
    std::uint32_t own_share;
    ObjectId alias;
  };

  struct Range {
    ObjectId first;
    std::uint32_t objects;
    double first_weight;
  };

  /// Also scales the weights to a sum of 1.
  void fill_columns(std::vector<double>& weights);

  /// One random number picks both the column and the position within it.
  std::uint32_t draw_column(Random& random) const {
    const __uint128_t scaled = static_cast<__uint128_t>(random()) * columns_.size();
    const auto own = static_cast<std::uint32_t>(scaled >> 64);
    const Column column = columns_[own];
    // Without a branch, which could not be predicted.
    const std::uint32_t keeps = static_cast<std::uint32_t>(scaled >> 32) < column.own_share ? UINT32_MAX : 0;
    return (own & keeps) | (column.alias & ~keeps);
  }
  ObjectId draw_by_ranges(Random& random) const;

  std::shared_ptr<const srouter::ObjectFacts> facts_;
  std::vector<Column> columns_;
  std::vector<Range> ranges_;
  Law law_;
};

}  // namespace litebed::jobs
