// Reads a cache capacity that is stated for the whole network, such as {"total": "5%", "by": "degree"}.
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "jobs/settings/keys.hpp"
#include "jobs/settings/quantities.hpp"
#include "jobs/spec/parts.hpp"
#include "jobs/spec/sections.hpp"
#include "jobs/topology/medians.hpp"
#include "jobs/topology/sample.hpp"
#include "jobs/topology/shape.hpp"
#include "srouter/routing/routes.hpp"

namespace litebed::jobs {
namespace {

using Weights = std::vector<double>;

/// Reads `total`: a number of objects, a size, or a percentage of the catalog.
Capacity read_total(const Setting& budget, const SpecContext& context) {
  const Setting total = budget["total"];
  const auto of = budget.find("of");
  if (!total.is_text() || !total.text().ends_with('%')) {
    if (of) of->fail(R"(this goes only with a "total" that is a percentage)");
    return read_capacity(total);
  }
  const auto share = parse_percentage(total.text());
  if (!share || *share < 0 || *share > 1e6) total.expected(R"(a percentage of all objects, such as "5%")");
  const srouter::Objects& catalog = context.scope->objects;
  if (of && of->choice({"objects", "bytes"}) == 1) {
    long double bytes = 0;
    if (catalog.has_tables()) {
      const srouter::Objects& whole = catalog.whole();
      for (ObjectId object = 0; object < whole.objects(); ++object) bytes += whole.size(object).count;
    } else {
      const Catalog::SizeSummary sizes = catalog.sizes();
      bytes = sizes.mean * static_cast<long double>(catalog.objects());
      if (sizes.least != sizes.most)
        context.scope->notify(budget.place() + ": the objects' bytes are estimated from the first million");
    }
    return {static_cast<std::uint64_t>(std::llround(std::min(*share * bytes, 1e18L))), true};
  }
  if (const auto [least, most, mean] = catalog.sizes();
      !of && catalog.segments() == nullptr && most.count > 0 && most.count / 4 >= least.count) {
    context.experiment.warnings.push_back(fmt::format(
        R"({}: {} counts objects, though their sizes range from {} to {}; add "of": "bytes", or "of": "objects" if that is meant)",
        budget.place(), total.text(), to_text(least), to_text(most)));
  }
  return {static_cast<std::uint64_t>(std::llround(*share * static_cast<double>(catalog.objects()))), false};
}

/// The indices in order of descending score. Ties go to the lower index.
std::vector<std::size_t> ranked_by(const Weights& scores) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return scores[a] > scores[b]; });
  return order;
}

/// Divides `total` in proportion to `weights`, and rounds by the largest-remainder method.
std::vector<Capacity> apportion(Capacity total, const Weights& weights) {
  const long double sum = std::accumulate(weights.begin(), weights.end(), 0.0L);
  std::vector<Capacity> shares;
  Weights remainders;
  std::uint64_t left = total.amount;
  for (const double weight : weights) {
    const long double exact = static_cast<long double>(total.amount) * weight / sum;
    shares.push_back({std::min(left, static_cast<std::uint64_t>(exact)), total.in_bytes});
    remainders.push_back(
        weight > 0 ? static_cast<double>(exact - static_cast<long double>(shares.back().amount)) : -1);
    left -= shares.back().amount;
  }
  const std::vector<std::size_t> order = ranked_by(remainders);
  for (std::size_t rank = 0; rank < std::min<std::uint64_t>(left, order.size()); ++rank)
    ++shares[order[rank]].amount;
  return shares;
}

/// Evaluates a budget's `by` rule as one weight for each of `routers`, in their order. `even`, `degree` and
/// `betweenness` weigh every router. The other rules pick some routers, which get 1 while the rest get 0.
class BudgetRule {
 public:
  BudgetRule(const Setting& budget, const std::vector<RouterId>& routers, const SpecContext& context)
      : budget_(budget), routers_(routers), context_(context), graph_(context.scope->graph()) {}

  [[nodiscard]] Weights weights() const {
    enum Rule : std::size_t { kEven, kDegree, kBetweenness, kTop, kRandom, kMedian, kBow };
    const std::size_t rule =
        budget_.find("by")
            ? budget_["by"].choice({"even", "degree", "betweenness", "top", "random", "median", "bow"})
            : kEven;
    if (rule == kBow) return black_or_white();
    if (rule <= kBetweenness) {
      budget_.allow_only(keys_of("budget"));
      if (rule == kBetweenness) return betweenness();
      return each([&](RouterId router) { return rule == kEven ? 1 : graph_.degree(router); });
    }
    budget_.allow_only(keys_of("budget_for_some"));
    const std::size_t count = share_of(budget_["routers"], routers_.size());
    if (rule == kTop) return first_of(ranked_by(betweenness()), count);
    if (rule == kMedian) return first_of(medians(count), count);
    return first_of(
        sample_routers(routers_.size(), count, Random(context_.scope->seed, 0, Name::of(budget_.place()))),
        count);
  }

 private:
  template <class Score>
  [[nodiscard]] Weights each(Score score) const {
    Weights weights;
    for (const RouterId router : routers_) weights.push_back(static_cast<double>(score(router)));
    return weights;
  }

  /// Gives weight 1 to the routers at the first `count` of `positions`.
  template <class Positions>
  [[nodiscard]] Weights first_of(const Positions& positions, std::size_t count) const {
    Weights weights(routers_.size());
    for (std::size_t rank = 0; rank < count; ++rank) weights[positions[rank]] = 1;
    return weights;
  }

  [[nodiscard]] Weights betweenness() const {
    const std::vector<double>& values = context_.scope->betweenness();
    return each([&](RouterId router) { return values[router]; });
  }

  /// The `count` routers that keep the clients' total hop count to their nearest cache small.
  [[nodiscard]] std::vector<std::size_t> medians(std::size_t count) const {
    constexpr std::size_t kMostPairs = 25'000'000;
    const srouter::Scenario& scenario = context_.experiment.scenario;
    if (!scenario.has_clients())
      budget_["by"].fail("the median is that of the clients, and the job has no requests");
    const std::vector<RouterId>& clients = scenario.workload->clients;
    if (routers_.size() * clients.size() > kMostPairs) {
      budget_["by"].fail(fmt::format("it takes at most {} pairs of router and client, and here are {} x {}",
                                     kMostPairs, routers_.size(), clients.size()));
    }
    srouter::SharedRoutes routes(scenario);
    std::vector<std::vector<float>> distances;
    for (const RouterId router : routers_) {
      const auto table = routes.table(router);
      auto& row = distances.emplace_back();
      for (const RouterId client : clients)
        row.push_back(table->hops(client) < 0 ? static_cast<float>(graph_.routers()) : table->hops(client));
    }
    return find_medians(distances, count);
  }

  /// Picks the routers that are fewer than `layers` hops from the root: B. Jin et al., "On the Delay Scaling
  /// Laws of Cache Networks", 5.1.
  [[nodiscard]] Weights black_or_white() const {
    budget_.allow_only(keys_of("budget_by_layers"));
    const std::size_t layers = budget_["layers"].count(1);
    const auto root = budget_.find("root");
    const std::vector<std::uint32_t> depth =
        links_from(graph_, root ? context_.scope->router(*root) : middle_of(graph_));
    return each([&](RouterId router) { return depth[router] < layers; });
  }

  const Setting& budget_;
  const std::vector<RouterId>& routers_;
  const SpecContext& context_;
  const srouter::Graph& graph_;
};

}  // namespace

std::vector<Capacity> divide_budget(const Setting& budget, const std::vector<RouterId>& routers,
                                    const SpecContext& context) {
  if (routers.empty())
    budget.fail("later entries give all its routers another chain, so nobody gets this budget");
  const Weights weights = BudgetRule(budget, routers, context).weights();
  if (*std::max_element(weights.begin(), weights.end()) <= 0)
    budget.fail("by this rule, none of the entry's routers gets a share");
  const Capacity total = read_total(budget, context);
  std::vector<Capacity> shares = apportion(total, weights);
  const auto is_nothing = [](Capacity share) { return share.amount == 0; };
  // Warn only for `even`: the other rules are meant to favor some routers.
  if (const auto left_out = std::count_if(shares.begin(), shares.end(), is_nothing);
      left_out > 0 && total.amount > 0 && (!budget.find("by") || budget["by"].text() == "even")) {
    context.experiment.warnings.push_back(fmt::format(
        R"({}: a total of {} leaves the last {} of {} routers without room; raise "total", or pick routers with "by")",
        budget.place(), total.amount, left_out, routers.size()));
  }
  return shares;
}

}  // namespace litebed::jobs
