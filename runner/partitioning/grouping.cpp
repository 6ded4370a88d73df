#include "runner/partitioning/grouping.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "jobs/topology/disjoint_sets.hpp"
#include "solver/graph_partitioning.hpp"

namespace litebed::runner {
namespace {

using Groups = std::vector<std::uint32_t>;

/// Blends a forecast with an even spread, since the forecast is rough, and scales it to a mean of 1.
std::vector<double> smoothed(std::vector<double> amounts) {
  const double total = std::accumulate(amounts.begin(), amounts.end(), 0.0);
  for (double& amount : amounts)
    amount = total > 0 ? 0.3 + 0.7 * amount * static_cast<double>(amounts.size()) / total : 1;
  return amounts;
}

std::vector<double> sum_by_group(const std::vector<double>& weights, const Groups& group_of) {
  std::vector<double> sums(count_groups(group_of));
  for (std::size_t index = 0; index < weights.size(); ++index) sums[group_of[index]] += weights[index];
  return sums;
}

/// In place of a block, for a router that is to be left out.
constexpr std::uint32_t kOutside = UINT32_MAX;

/// The graph with one vertex for each block. Weights of routers and of parallel edges are summed.
solver::WeightedGraph contract(const srouter::Graph& graph, const Groups& block_of,
                               const std::vector<double>& weights, const std::vector<double>& edge_traffic) {
  constexpr double kResolution = 8;
  const auto whole = [](double weight) {
    return static_cast<solver::WeightedGraph::Index>(std::ceil(kResolution * weight));
  };
  std::vector<RouterId> by_block;
  std::vector<double> sums;
  for (RouterId router = 0; router < graph.routers(); ++router) {
    if (block_of[router] == kOutside) continue;
    by_block.push_back(router);
    sums.resize(std::max<std::size_t>(sums.size(), block_of[router] + 1));
    sums[block_of[router]] += weights[router];
  }
  std::stable_sort(by_block.begin(), by_block.end(),
                   [&](RouterId a, RouterId b) { return block_of[a] < block_of[b]; });

  solver::WeightedGraph result;
  for (const double weight : sums) result.weights.push_back(whole(weight));
  std::vector<solver::WeightedGraph::Index> position(result.weights.size(), -1);
  for (std::size_t index = 0; index < by_block.size(); ++index) {
    const std::uint32_t block = block_of[by_block[index]];
    for (const srouter::LinkId link : graph.links_from(by_block[index])) {
      const std::uint32_t other = block_of[graph.to(link)];
      if (other == block || other == kOutside) continue;
      if (position[other] < result.first.back()) {
        position[other] = static_cast<solver::WeightedGraph::Index>(result.neighbors.size());
        result.neighbors.push_back(static_cast<solver::WeightedGraph::Index>(other));
        result.edge_weights.push_back(0);
      }
      result.edge_weights[static_cast<std::size_t>(position[other])] += whole(edge_traffic[link / 2]);
    }
    if (index + 1 == by_block.size() || block_of[by_block[index + 1]] != block) {
      result.first.push_back(static_cast<solver::WeightedGraph::Index>(result.neighbors.size()));
    }
  }
  return result;
}

}  // namespace

std::size_t count_groups(const Groups& group_of) {
  return *std::max_element(group_of.begin(), group_of.end()) + 1;
}

Grouping::Grouping(const jobs::Experiment& experiment, const TrafficForecast& traffic)
    : graph_(*experiment.scenario.graph),
      uncuttable_(experiment.scenario.has_oracle()                ? kNever
                  : experiment.clock == jobs::Clock::virtual_time ? Time::zero()
                                                                  : Time(-1)),
      weights_(experiment.resources.any() ? std::vector<double>(graph_.routers(), 1)
                                          : smoothed(traffic.packets_at_router)),
      edge_traffic_(smoothed(traffic.packets_on_edge)) {
  const std::vector<Time> delays = experiment.scenario.least_delays();
  for (srouter::LinkId link = 0; link < graph_.links(); link += 2)
    edge_delays_.push_back(std::min(delays[link], delays[link + 1]));
}

Groups Grouping::blocks_up_to(Time delay) const {
  jobs::DisjointSets sets(graph_.routers());
  for (srouter::LinkId edge = 0; edge < edge_delays_.size(); ++edge) {
    if (edge_delays_[edge] <= std::max(delay, uncuttable_))
      sets.join(graph_.from(2 * edge), graph_.to(2 * edge));
  }
  return sets.groups();
}

Groups Grouping::blocks(double heaviest_allowed) const {
  std::vector<Time> delays = edge_delays_;
  std::sort(delays.begin(), delays.end());
  delays.erase(std::unique(delays.begin(), delays.end()), delays.end());
  const auto too_long = std::partition_point(delays.begin(), delays.end(), [&](Time delay) {
    const std::vector<double> sums = sum_by_group(weights_, blocks_up_to(delay));
    return *std::max_element(sums.begin(), sums.end()) <= heaviest_allowed;
  });
  return too_long == delays.begin() ? finest_groups() : blocks_up_to(*std::prev(too_long));
}

Groups Grouping::split(std::vector<double> shares) const {
  if (shares.size() == 1) return Groups(graph_.routers());
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  Groups group_of = blocks(*std::min_element(shares.begin(), shares.end()) * graph_.routers() / 2);
  if (count_groups(group_of) <= shares.size()) return group_of;

  const Groups part_of = solver::partition_graph(contract(graph_, group_of, weights_, edge_traffic_), shares);
  for (std::uint32_t& group : group_of) group = part_of[group];
  return group_of;
}

void Grouping::divide(Groups& group_of, std::uint32_t group, std::size_t pieces) const {
  if (pieces < 2) return;
  Groups block_of = blocks(sum_by_group(weights_, group_of)[group] / static_cast<double>(2 * pieces));
  Groups renumbered(block_of.size(), kOutside);
  std::uint32_t inside = 0;
  for (RouterId router = 0; router < block_of.size(); ++router) {
    std::uint32_t& number = renumbered[block_of[router]];
    if (group_of[router] == group && number == kOutside) number = inside++;
    block_of[router] = group_of[router] == group ? number : kOutside;
  }
  Groups piece_of(inside);
  std::iota(piece_of.begin(), piece_of.end(), 0);
  if (inside > pieces) {
    piece_of = solver::partition_graph(contract(graph_, block_of, weights_, edge_traffic_),
                                       std::vector<double>(pieces, 1 / static_cast<double>(pieces)));
  }
  const auto last = static_cast<std::uint32_t>(count_groups(group_of) - 1);
  for (RouterId router = 0; router < block_of.size(); ++router) {
    if (block_of[router] != kOutside && piece_of[block_of[router]] > 0)
      group_of[router] = last + piece_of[block_of[router]];
  }
}

Time Grouping::least_cut_delay(const Groups& group_of) const {
  Time least = kNever;
  for (srouter::LinkId edge = 0; edge < edge_delays_.size(); ++edge) {
    if (group_of[graph_.from(2 * edge)] != group_of[graph_.to(2 * edge)])
      least = std::min(least, edge_delays_[edge]);
  }
  return least;
}

}  // namespace litebed::runner
