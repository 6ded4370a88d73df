#pragma once

#include "runner/partitioning/traffic_forecast.hpp"

namespace litebed::runner {

/// Divides a run's routers into groups, one for each thread or host. It first merges routers that are joined
/// by short links into blocks, and then lets METIS divide the blocks so that little traffic crosses between
/// groups.
///
/// Under the virtual clock, a link without delay is never cut. In a run with an oracle, no link is.
class Grouping {
 public:
  Grouping(const jobs::Experiment& experiment, const TrafficForecast& traffic);

  /// Each router's forecast share of the work, scaled to a mean of 1. If the job states its resources, all
  /// are 1.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  /// Returns the group of each router. Group i gets about shares[i] / sum(shares) of the weight. No group is
  /// empty, so there are fewer groups than shares if the routers cannot be divided that far.
  [[nodiscard]] std::vector<std::uint32_t> split(std::vector<double> shares) const;

  /// Divides one group into at most `pieces` groups of about equal weight. The first keeps the group's
  /// number, and the others get new numbers.
  void divide(std::vector<std::uint32_t>& group_of, std::uint32_t group, std::size_t pieces) const;

  /// The finest division that is allowed: only links that must not be cut keep routers together.
  [[nodiscard]] std::vector<std::uint32_t> finest_groups() const { return blocks_up_to(uncuttable_); }

  /// The least delay of an edge between groups; kNever if none is cut.
  [[nodiscard]] Time least_cut_delay(const std::vector<std::uint32_t>& group_of) const;

 private:
  /// The block of each router, merging along ever longer links for as long as no block gets heavier than
  /// `heaviest_allowed`.
  [[nodiscard]] std::vector<std::uint32_t> blocks(double heaviest_allowed) const;
  /// The block of each router, if all links with at most this delay are merged.
  [[nodiscard]] std::vector<std::uint32_t> blocks_up_to(Time delay) const;

  const srouter::Graph& graph_;
  /// No edge with this delay or less may be cut.
  Time uncuttable_;
  std::vector<double> weights_;
  std::vector<Time> edge_delays_;
  std::vector<double> edge_traffic_;
};

std::size_t count_groups(const std::vector<std::uint32_t>& group_of);

}  // namespace litebed::runner
