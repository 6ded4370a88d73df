// L. Wang, "Content, Topology and Cooperation in In-network Caching", 9.4 and 9.6.
#include "io/text/csv_writer.hpp"
#include "jobs/topology/shape.hpp"
#include "models/optimize/coverage.hpp"
#include "models/optimize/goals.hpp"
#include "results/metrics/metrics.hpp"

namespace litebed::models {
namespace {

double closeness(double links, double /*to_origin*/) { return 1 / (links + 1); }

/// The logarithm of a client's gain is bounded by its tangents, which are at most 0.1% too high.
void add_player(CoverageProgram& game, RouterId client, double alone, double wanted) {
  solver::LinearProgram& program = game.program;
  const int logarithm = program.add_column(solver::LinearProgram::Range::any, 1);
  const int gain = program.add_column(solver::LinearProgram::Range::any, 0);
  const int sum = program.add_row(alone / wanted, alone / wanted);
  program.set(sum, gain, -1);
  for (const auto& [column, factor] : game.utilities[client]) program.set(sum, column, factor / wanted);
  for (int step = 0; step <= 110; ++step) {
    const double touch = std::pow(1.09, -step);
    const int tangent = program.add_row(-HUGE_VAL, std::log(touch) - 1);
    program.set(tangent, logarithm, 1);
    program.set(tangent, gain, -1 / touch);
  }
}

/// Equation 9.28 with c = 1, and the factor by which each further link of radius is expected to raise its
/// growth: the routers two links away over those one link away.
Json describe_overhead(const CacheNetwork& network, std::uint64_t radius) {
  std::vector<double> at_distance = jobs::measure_shape(network.graph).routers_at;
  at_distance.resize(std::max<std::size_t>(3, at_distance.size()));
  double neighbors = 0;
  for (std::size_t links = 1; links <= radius && links < at_distance.size(); ++links)
    neighbors += at_distance[links] * network.graph.routers();
  return {{"messages_per_round", 2 * static_cast<double>(network.objects.objects()) * std::round(neighbors)},
          {"overhead_growth", io::or_null(io::ratio(at_distance[2], at_distance[1]))}};
}

}  // namespace

Json optimize_nash(Draft& draft, Wishes& wishes) {
  const auto given = wishes.take("radius");
  const std::uint64_t radius = given ? given->count(1, 1'000'000) : 3;
  const Time time_limit = wishes.take_time_limit();
  wishes.refuse_rest();
  const CacheNetwork& network = draft.network();
  const Holdings none(network.graph.routers());
  const Coverage apart(network, 0, false, closeness);
  const auto alone =
      apart.utilities(CoverageProgram(apart, CoverageProgram::all_copies(apart), none, none.size(), true)
                          .solve(time_limit, 1e-9)
                          .holdings);
  const Coverage coverage(network, radius, false, closeness);
  if (!coverage.suits_solver())
    throw Unfit("the program is too large; take fewer routers or objects, or a smaller --radius");
  CoverageProgram game(coverage, CoverageProgram::all_copies(coverage), none, none.size(), false);
  std::map<RouterId, double> wanted;
  for (const auto& [client, utility] : alone) {
    for (ObjectId object = 0; object < network.objects.objects(); ++object)
      wanted[client] += coverage.weight(client, object);
    add_player(game, client, utility, wanted[client]);
  }
  const auto [holdings, rounded, bound] = game.solve(time_limit, 1e-4);
  const auto players = static_cast<double>(alone.size());
  double logarithms = 0;
  std::vector<double> gains;
  for (const auto& [client, utility] : coverage.utilities(holdings)) {
    const double gain = (utility - alone.at(client)) / wanted[client];
    logarithms += std::log(gain > 1e-12 ? gain : 0);
    if (alone.at(client) > 0) gains.push_back(utility / alone.at(client) - 1);
  }
  if (std::isinf(logarithms))
    throw Unfit(
        "no placement was found by which every client gains over caching alone; raise --time-limit or "
        "--radius");
  Json row = {
      {"radius", radius},
      {"mean_gain", std::accumulate(gains.begin(), gains.end(), 0.0) / static_cast<double>(gains.size())},
      {"least_gain", *std::min_element(gains.begin(), gains.end())},
      {"nash_mean", std::exp(logarithms / players)},
      {"gap", std::max(0.0, 1 - std::exp((logarithms - bound) / players))}};
  row.update(coverage.describe(holdings));
  row.update(describe_overhead(network, radius));
  draft.document["routers"] = coverage.entries(draft, holdings);
  return Json::array({row});
}

}  // namespace litebed::models
