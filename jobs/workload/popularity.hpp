#pragma once

#include <litebed/random.hpp>

#include "srouter/network/scenario.hpp"

namespace litebed::jobs {

/// A generated catalog's popularity, and a way to draw from it in constant time (Walker's alias method).
class Popularity {
 public:
  /// The object of rank i is requested in proportion to 1 / i^exponent.
  static std::shared_ptr<const Popularity> zipf(std::size_t objects, double exponent);

  /// `weights` are by falling popularity.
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

/// Independent Poisson clients of one rate, which together are one Poisson stream with a random client each
/// time.
std::unique_ptr<srouter::RequestStream> poisson_requests(std::shared_ptr<const Popularity> popularity,
                                                         std::vector<RouterId> clients, double rate_each,
                                                         std::uint64_t total, std::uint64_t seed);

}  // namespace litebed::jobs
