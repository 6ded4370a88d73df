#pragma once

#include "runner/partitioning/traffic_forecast.hpp"

namespace litebed::runner {

/// Divides a run's routers into groups with METIS, so that little traffic and no short link is cut.
/// Under the virtual clock a link that has no delay is never cut, and in a run with an oracle none is.
class Grouping {
 public:
  Grouping(const jobs::Experiment& experiment, const TrafficForecast& traffic);

  /// How much of the work each router is, with a mean of 1. If the job states its resources, all are 1.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  /// For each router its group, with group i getting about shares[i] / sum(shares) of the weight. No group is
  /// empty; there are fewer if the routers cannot be divided so far.
  [[nodiscard]] std::vector<std::uint32_t> split(std::vector<double> shares) const;

  /// Divides one group into at most `pieces` even ones. The first keeps its number, and the others get new
  /// ones.
  void divide(std::vector<std::uint32_t>& group_of, std::uint32_t group, std::size_t pieces) const;

  /// The finest division that the clock allows.
  [[nodiscard]] std::vector<std::uint32_t> finest_groups() const { return blocks_up_to(uncuttable_); }

  /// The least delay of an edge between groups; kNever if none is cut.
  [[nodiscard]] Time least_cut_delay(const std::vector<std::uint32_t>& group_of) const;

 private:
  /// Routers that stay together: those joined by the shortest links, as far as that leaves room to balance.
  [[nodiscard]] std::vector<std::uint32_t> blocks(double heaviest_allowed) const;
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
