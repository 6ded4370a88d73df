// The goal `nash`: the placement at the Nash bargaining solution, which FIN aims for.
// Source: L. Wang, "Content, Topology and Cooperation in In-network Caching", 9.4 and 9.6.
//
// 1. Find each client's best utility with only the cache at its own router.
// 2. Let each client use the caches within --radius links, where a copy l links away has the value 1 / (l +
//    1).
// 3. Solve the integer program that maximizes the sum of the logarithms of the clients' gains over step 1.
//
// The job is refused unless every client gains.
#include "io/text/csv_writer.hpp"
#include "jobs/topology/shape.hpp"
#include "models/optimize/goals.hpp"
#include "models/optimize/placement_program.hpp"
#include "results/metrics/metrics.hpp"

namespace litebed::models {
namespace {

double closeness(double links, double /*to_origin*/) { return 1 / (links + 1); }

/// Adds the logarithm of a client's gain to the objective. Tangents bound it from above, and are at most 0.1%
/// too high.
void add_player(PlacementProgram& game, RouterId client, double alone, double wanted) {
  solver::LinearProgram& program = game.program;
  const int logarithm = program.add_column(solver::LinearProgram::Range::any, 1);
  const int gain = program.add_column(solver::LinearProgram::Range::any, 0);
  const int sum = program.add_row(alone / wanted, alone / wanted);
  program.set(sum, gain, -1);
  for (const auto& [column, factor] : game.utilities[client]) program.set(sum, column, factor / wanted);
  for (int step = 0; step <= 110; ++step) {
    const double tangent_point = std::pow(1.09, -step);
    const int tangent = program.add_row(-HUGE_VAL, std::log(tangent_point) - 1);
    program.set(tangent, logarithm, 1);
    program.set(tangent, gain, -1 / tangent_point);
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

Json optimize_nash(OutputJob& output, GoalOptions& options) {
  const auto given = options.take("radius");
  const std::uint64_t radius = given ? given->count(1, 1'000'000) : 3;
  const Time time_limit = options.take_time_limit();
  options.refuse_rest();
  const CacheNetwork& network = output.network();
  const CachePlacement none(network.graph.routers());
  const PlacementProblem apart(network, 0, false, closeness);
  const auto alone =
      apart.utilities(PlacementProgram(apart, PlacementProgram::all_copies(apart), none, none.size(), true)
                          .solve(time_limit, 1e-9)
                          .placement);
  const PlacementProblem problem(network, radius, false, closeness);
  if (!problem.fits_solver())
    throw UnsupportedJob("the program is too large; take fewer routers or objects, or a smaller --radius");
  PlacementProgram game(problem, PlacementProgram::all_copies(problem), none, none.size(), false);
  std::map<RouterId, double> wanted;
  for (const auto& [client, utility] : alone) {
    for (ObjectId object = 0; object < network.objects.objects(); ++object)
      wanted[client] += problem.weight(client, object);
    add_player(game, client, utility, wanted[client]);
  }
  const auto [placement, rounded, bound] = game.solve(time_limit, 1e-4);
  const auto players = static_cast<double>(alone.size());
  double logarithms = 0;
  std::vector<double> gains;
  for (const auto& [client, utility] : problem.utilities(placement)) {
    const double gain = (utility - alone.at(client)) / wanted[client];
    logarithms += std::log(gain > 1e-12 ? gain : 0);
    if (alone.at(client) > 0) gains.push_back(utility / alone.at(client) - 1);
  }
  if (std::isinf(logarithms))
    throw UnsupportedJob(
        "no placement was found by which every client gains over caching alone; raise --time-limit or "
        "--radius");
  Json row = {
      {"radius", radius},
      {"mean_gain", std::accumulate(gains.begin(), gains.end(), 0.0) / static_cast<double>(gains.size())},
      {"least_gain", *std::min_element(gains.begin(), gains.end())},
      {"nash_mean", std::exp(logarithms / players)},
      {"gap", std::max(0.0, 1 - std::exp((logarithms - bound) / players))}};
  row.update(problem.describe(placement));
  row.update(describe_overhead(network, radius));
  output.document["routers"] = problem.entries(output, placement);
  return Json::array({row});
}

}  // namespace litebed::models
