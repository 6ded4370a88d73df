#include "handlers/admission/stateless_admission.hpp"

namespace litebed::handlers {
namespace {

/// The betweenness of a router within its own neighborhood, as a share of all pairs of its neighbors. Each
/// pair without a direct link adds 1 / (the number of its two-link paths within the neighborhood).
double ego_betweenness(const Network& network, RouterId router) {
  const auto neighbors = network.neighbors(router);
  if (neighbors.size() < 2) return 0;
  std::vector<std::vector<std::size_t>> linked(neighbors.size());
  for (std::size_t index = 0; index < neighbors.size(); ++index) {
    for (const RouterId other : network.neighbors(neighbors[index])) {
      const auto found = std::lower_bound(neighbors.begin(), neighbors.end(), other);
      if (found != neighbors.end() && *found == other)
        linked[index].push_back(static_cast<std::size_t>(found - neighbors.begin()));
    }
  }
  double sum = 0;
  std::vector<double> paths;
  for (std::size_t from = 0; from < neighbors.size(); ++from) {
    paths.assign(neighbors.size(), 1);
    for (const std::size_t middle : linked[from]) {
      for (const std::size_t to : linked[middle]) ++paths[to];
    }
    for (const std::size_t to : linked[from]) paths[to] = 0;
    for (std::size_t to = 0; to < from; ++to) sum += paths[to] == 0 ? 0 : 1 / paths[to];
  }
  return 2 * sum / static_cast<double>(neighbors.size() * (neighbors.size() - 1));
}

/// Stores a response in the most central cache on its path (CL4M).
///
/// 1. At the start, each router with a cache gets a score: its betweenness, the share of shortest paths that
///    pass it.
/// 2. A cache admits a response if every cache on the rest of the path has a lower score.
/// 3. It then marks the response, so that no later cache admits it.
///
/// So ties go to the cache nearest the client.
/// Source: W. Chai, D. He, I. Psaras and G. Pavlou, "Cache Less for More in Information-centric Networks".
class HighestBetweenness final : public StatelessAdmission {
 public:
  explicit HighestBetweenness(const Params& params)
      : ego_(params.get("ego", false,
                        "whether each router's betweenness is computed only among its neighbors")) {}

  void on_start(Router& router) override {
    scores_ = &router.shared("admission.betweenness", ego_ ? 1 : 0, [&] {
      const Network& network = router.network();
      std::vector<double> scores(network.routers(), -1);
      for (RouterId other = 0; other < scores.size(); ++other) {
        if (network.cache_room(other) > 0)
          scores[other] = ego_ ? ego_betweenness(network, other) : network.betweenness(other);
      }
      return scores;
    });
  }

  bool admit(Packet& response, Router& router) override {
    constexpr Name kPlaced = "betweenness.placed";
    const double own_score = (*scores_)[router.id()] * (1 - 1e-9);  // allows for rounding
    const auto is_as_central = [&](const Hop& hop) {
      return hop.router != router.id() && (*scores_)[hop.router] >= own_score;
    };
    if (response.field(kPlaced) != 0 ||
        std::any_of(response.path.begin(), response.path.end(), is_as_central))
      return false;
    response.set_field(kPlaced, 1);
    return true;
  }

 private:
  bool ego_;
  /// By router; negative where there is no cache.
  const std::vector<double>* scores_ = nullptr;
};

}  // namespace

LITEBED_ADMISSION_POLICY(
    HighestBetweenness, "betweenness",
    "The cache with the highest betweenness centrality on the response's path stores the object. Ties go to "
    "the one nearest the client.",
    "W. Chai, D. He, I. Psaras and G. Pavlou, \"Cache Less for More in Information-centric Networks\"")

}  // namespace litebed::handlers
