#pragma once

#include <litebed/random.hpp>

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// The popularity of a catalog's objects, or of anything else that is numbered, and a way to draw from it in
/// constant time (Walker's alias method).
class Popularity {
 public:
  /// `weights` are not negative, and not all 0.
  explicit Popularity(std::vector<double> weights);

  [[nodiscard]] const std::shared_ptr<const srouter::ObjectFacts>& facts() const { return facts_; }

  /// One random number picks both the column and the place in it.
  ObjectId draw(Random& random) const {
    const __uint128_t scaled = static_cast<__uint128_t>(random()) * columns_.size();
    const auto object = static_cast<ObjectId>(scaled >> 64);
    const Column column = columns_[object];
    return static_cast<std::uint32_t>(scaled >> 32) < column.own_share ? object : column.alias;
  }

 private:
  struct Column {
    std::uint32_t own_share;
    ObjectId alias;
  };

  std::shared_ptr<const srouter::ObjectFacts> facts_;
  std::vector<Column> columns_;
};

}  // namespace litebed::jobs
