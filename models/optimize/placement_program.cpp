#include "models/optimize/placement_program.hpp"

namespace litebed::models {

PlacementProgram::PlacementProgram(const PlacementProblem& problem, const CachePlacement& open,
                                   CachePlacement fixed, std::uint64_t copies, bool summed)
    : problem_(problem), fixed_(std::move(fixed)), copies_(copies), scale_(summed ? 1e4 : 1) {
  std::map<ObjectId, int> copy_rows;
  for (RouterId router = 0; router < open.size(); ++router) {
    if (open[router].empty()) continue;
    const auto capacity = static_cast<double>(problem.network.caches[router]->capacity.amount);
    const int room = program.add_row(-HUGE_VAL, 1);
    for (const ObjectId object : open[router]) {
      const int column = columns_[{router, object}] =
          program.add_column(solver::LinearProgram::Range::binary, 0);
      program.set(room, column, problem.network.room(router, object) / capacity);
      if (!copy_rows.contains(object))
        copy_rows[object] = program.add_row(-HUGE_VAL, static_cast<double>(copies));
      program.set(copy_rows[object], column, 1);
    }
  }
  for (const PlacementProblem::ClientDemand& demand : problem.demands) {
    for (const ObjectId object : demand.origin->objects) {
      if (copy_rows.contains(object) && problem.weight(demand.client, object) > 0)
        add_demand(demand, object, summed);
    }
  }
}

// Sources of equal value share one column: the fraction that is fetched from any of them.
void PlacementProgram::add_demand(const PlacementProblem::ClientDemand& demand, ObjectId object,
                                  bool summed) {
  const PlacementProblem::Source* fixed_source = PlacementProblem::source_for(demand, object, fixed_);
  const double least = fixed_source == nullptr ? 0 : fixed_source->value;
  int at_most_once_row = -1;
  int held = -1;
  double value = HUGE_VAL;
  for (const PlacementProblem::Source& source : demand.sources) {
    const auto copy = columns_.find({source.router, object});
    if (source.value <= least || copy == columns_.end()) continue;
    if (std::exchange(value, source.value) != source.value) {
      const double gain = problem_.weight(demand.client, object) * (value - least);
      const int share =
          program.add_column(solver::LinearProgram::Range::fraction, summed ? scale_ * gain : 0);
      utilities[demand.client].emplace_back(share, gain);
      if (at_most_once_row < 0) at_most_once_row = program.add_row(-HUGE_VAL, 1);
      held = program.add_row(-HUGE_VAL, 0);
      program.set(at_most_once_row, share, 1);
      program.set(held, share, 1);
    }
    program.set(held, copy->second, -1);
  }
}

CachePlacement PlacementProgram::all_copies(const PlacementProblem& problem) {
  CachePlacement open(problem.network.graph.routers());
  for (const PlacementProblem::ClientDemand& demand : problem.demands) {
    for (const PlacementProblem::Source& source : demand.sources)
      open[source.router].insert(demand.origin->objects.begin(), demand.origin->objects.end());
  }
  return open;
}

std::optional<PlacementProgram::Outcome> PlacementProgram::try_to_solve(Time time_limit, double gap) {
  const auto answer = program.maximize(time_limit, gap);
  if (!answer) return std::nullopt;
  return Outcome{round_solution(answer->values.empty() ? answer->relaxed : answer->values),
                 round_solution(answer->relaxed), answer->bound / scale_};
}

PlacementProgram::Outcome PlacementProgram::solve(Time time_limit, double gap) {
  auto outcome = try_to_solve(time_limit, gap);
  if (!outcome)
    throw UnsupportedJob(
        "the solver found nothing in time; raise --time-limit, or take fewer routers or objects");
  return std::move(*outcome);
}

CachePlacement PlacementProgram::round_solution(const std::vector<double>& values) const {
  std::vector<std::pair<double, std::pair<RouterId, ObjectId>>> wanted;
  for (const auto& [copy, column] : columns_) {
    if (values[static_cast<std::size_t>(column)] > 1e-4)
      wanted.emplace_back(-values[static_cast<std::size_t>(column)], copy);
  }
  std::sort(wanted.begin(), wanted.end());
  CachePlacement placement = fixed_;
  std::vector<double> used(fixed_.size());
  std::map<ObjectId, std::uint64_t> copies;
  for (const auto& [value, copy] : wanted) {
    const auto [router, object] = copy;
    const double room = used[router] + problem_.network.room(router, object);
    if (room > static_cast<double>(problem_.network.caches[router]->capacity.amount) ||
        copies[object] == copies_)
      continue;
    used[router] = room;
    ++copies[object];
    placement[router].insert(object);
  }
  return placement;
}

}  // namespace litebed::models
