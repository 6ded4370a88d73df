// Betweenness centrality, by the algorithm of U. Brandes, "A Faster Algorithm for Betweenness Centrality".
#include <algorithm>
#include <cmath>

#include "jobs/topology/sample.hpp"
#include "jobs/topology/topology.hpp"

namespace litebed::jobs {
namespace {

/// Rounds to nine significant digits. Sums in a different order differ in their last bits, and symmetric
/// routers must get equal values.
double to_nine_digits(double value) {
  if (value == 0) return 0;
  const double unit = std::pow(10, std::floor(std::log10(value)) - 8);
  return std::round(value / unit) * unit;
}

/// Computes one source's contribution to every router's betweenness:
/// 1. A breadth-first search counts the shortest paths from the source to each router.
/// 2. From the farthest routers back, each router sums the fractions of those paths that continue through it.
///
/// Path counts would overflow a double on a large grid, so each level's counts are divided by their maximum.
class BrandesSearch {
 public:
  explicit BrandesSearch(const srouter::Graph& graph) : graph_(graph), marks_(graph.routers()) {}

  void add_from(RouterId source, std::vector<double>& sums) {
    spread_from(source);
    for (std::size_t index = order_.size(); index-- > 1;) {
      Mark& mark = marks_[order_[index]];
      double onward = 0;
      for (const RouterId neighbor : graph_.neighbors(order_[index])) {
        if (marks_[neighbor].level == mark.level + 1) onward += marks_[neighbor].share;
      }
      const double dependency = mark.paths * onward;
      sums[order_[index]] += dependency;
      mark.share = (1 + dependency) / (mark.paths * scales_[mark.level]);
    }
  }

 private:
  /// A router's state in the search from one source.
  struct Mark {
    std::uint32_t level = UINT32_MAX;
    double paths = 0;
    /// What each path into this router adds to the dependency of the router that it comes from.
    double share = 0;
  };

  void spread_from(RouterId source) {
    std::fill(marks_.begin(), marks_.end(), Mark{});
    marks_[source] = {0, 1, 0};
    order_.assign(1, source);
    scales_.clear();
    for (std::size_t first = 0; first < order_.size();) {
      const std::size_t end = order_.size();
      double most = 0;
      for (std::size_t index = first; index < end; ++index)
        most = std::max(most, marks_[order_[index]].paths);
      scales_.push_back(most);
      for (; first < end; ++first) {
        Mark& mark = marks_[order_[first]];
        mark.paths = std::max(mark.paths / most, 1e-300);
        for (const RouterId neighbor : graph_.neighbors(order_[first])) {
          Mark& next = marks_[neighbor];
          if (next.level == UINT32_MAX) {
            next.level = mark.level + 1;
            order_.push_back(neighbor);
          }
          if (next.level == mark.level + 1) next.paths += mark.paths;
        }
      }
    }
  }

  const srouter::Graph& graph_;
  std::vector<Mark> marks_;
  std::vector<RouterId> order_;
  std::vector<double> scales_;
};

/// Where a search from every router would take too long, estimates from a fixed random sample of sources.
Betweenness compute_betweenness(const srouter::Graph& graph) {
  constexpr std::size_t kMostSteps = 100'000'000;
  constexpr std::size_t kFewestSources = 16;
  const std::size_t affordable = std::max(kFewestSources, kMostSteps / (graph.links() + graph.routers()));
  Betweenness result{std::vector<double>(graph.routers()),
                     std::min<std::size_t>(graph.routers(), affordable)};
  BrandesSearch search(graph);
  for (const RouterId source : sample_routers(graph.routers(), result.sources, Random(0, 0, "betweenness"))) {
    search.add_from(source, result.values);
  }
  const double scale = static_cast<double>(graph.routers()) / static_cast<double>(result.sources);
  for (double& value : result.values) value = to_nine_digits(value * scale);
  return result;
}

}  // namespace

const Betweenness& Topology::betweenness() const {
  std::call_once(computed_, [this] { betweenness_ = compute_betweenness(*graph); });
  return betweenness_;
}

}  // namespace litebed::jobs
