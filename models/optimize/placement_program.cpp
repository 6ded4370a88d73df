#include "models/optimize/placement_program.hpp"

namespace litebed::models {

CoverageProgram::CoverageProgram(const Coverage& coverage, const Holdings& open, Holdings fixed,
                                 std::uint64_t copies, bool summed)
    : coverage_(coverage), fixed_(std::move(fixed)), copies_(copies), scale_(summed ? 1e4 : 1) {
  std::map<ObjectId, int> copy_rows;
  for (RouterId router = 0; router < open.size(); ++router) {
    if (open[router].empty()) continue;
    const auto capacity = static_cast<double>(coverage.network.caches[router]->capacity.amount);
    const int room = program.add_row(-HUGE_VAL, 1);
    for (const ObjectId object : open[router]) {
      const int column = columns_[{router, object}] =
          program.add_column(solver::LinearProgram::Range::binary, 0);
      program.set(room, column, coverage.network.room(router, object) / capacity);
      if (!copy_rows.contains(object))
        copy_rows[object] = program.add_row(-HUGE_VAL, static_cast<double>(copies));
      program.set(copy_rows[object], column, 1);
    }
  }
  for (const Coverage::Want& want : coverage.wants) {
    for (const ObjectId object : want.basin->objects) {
      if (copy_rows.contains(object) && coverage.weight(want.client, object) > 0)
        add_demand(want, object, summed);
    }
  }
}

// Caches that are equally good make one column: the share that comes from any of them.
void CoverageProgram::add_demand(const Coverage::Want& want, ObjectId object, bool summed) {
  const Coverage::Source* sure = Coverage::source_for(want, object, fixed_);
  const double least = sure == nullptr ? 0 : sure->value;
  int once = -1;
  int held = -1;
  double value = HUGE_VAL;
  for (const Coverage::Source& source : want.sources) {
    const auto copy = columns_.find({source.router, object});
    if (source.value <= least || copy == columns_.end()) continue;
    if (std::exchange(value, source.value) != source.value) {
      const double gain = coverage_.weight(want.client, object) * (value - least);
      const int share =
          program.add_column(solver::LinearProgram::Range::fraction, summed ? scale_ * gain : 0);
      utilities[want.client].emplace_back(share, gain);
      if (once < 0) once = program.add_row(-HUGE_VAL, 1);
      held = program.add_row(-HUGE_VAL, 0);
      program.set(once, share, 1);
      program.set(held, share, 1);
    }
    program.set(held, copy->second, -1);
  }
}

Holdings CoverageProgram::all_copies(const Coverage& coverage) {
  Holdings open(coverage.network.graph.routers());
  for (const Coverage::Want& want : coverage.wants) {
    for (const Coverage::Source& source : want.sources)
      open[source.router].insert(want.basin->objects.begin(), want.basin->objects.end());
  }
  return open;
}

std::optional<CoverageProgram::Outcome> CoverageProgram::try_to_solve(Time time_limit, double gap) {
  const auto answer = program.maximize(time_limit, gap);
  if (!answer) return std::nullopt;
  return Outcome{round_off(answer->values.empty() ? answer->relaxed : answer->values),
                 round_off(answer->relaxed), answer->bound / scale_};
}

CoverageProgram::Outcome CoverageProgram::solve(Time time_limit, double gap) {
  auto outcome = try_to_solve(time_limit, gap);
  if (!outcome)
    throw Unfit("the solver found nothing in time; raise --time-limit, or take fewer routers or objects");
  return std::move(*outcome);
}

Holdings CoverageProgram::round_off(const std::vector<double>& values) const {
  std::vector<std::pair<double, std::pair<RouterId, ObjectId>>> wanted;
  for (const auto& [copy, column] : columns_) {
    if (values[static_cast<std::size_t>(column)] > 1e-4)
      wanted.emplace_back(-values[static_cast<std::size_t>(column)], copy);
  }
  std::sort(wanted.begin(), wanted.end());
  Holdings holdings = fixed_;
  std::vector<double> used(fixed_.size());
  std::map<ObjectId, std::uint64_t> copies;
  for (const auto& [value, copy] : wanted) {
    const auto [router, object] = copy;
    const double room = used[router] + coverage_.network.room(router, object);
    if (room > static_cast<double>(coverage_.network.caches[router]->capacity.amount) ||
        copies[object] == copies_)
      continue;
    used[router] = room;
    ++copies[object];
    holdings[router].insert(object);
  }
  return holdings;
}

}  // namespace litebed::models
