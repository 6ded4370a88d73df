#include "results/study/pivot_table.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/strings.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results {
namespace {

using Names = std::vector<std::string>;
using CellPlace = std::pair<std::size_t, std::size_t>;

void choose_variables(const Study& study, const PivotOptions& options, PivotTable& table) {
  Names& rows = table.row_variables = variables_named(options.rows, study.values(), "--rows");
  Names& columns = table.column_variables = variables_named(options.columns, study.values(), "--columns");
  if (rows.empty() && columns.empty() && !study.varying().empty())
    columns = {study.strategies_among(study.varying()).front()};
  std::set<std::string> placed(rows.begin(), rows.end());
  placed.insert(columns.begin(), columns.end());
  if (placed.size() < rows.size() + columns.size())
    throw InputError("--rows and --columns name a variable twice");
  Names left = study.varying();
  std::erase_if(left, [&](const std::string& variable) { return placed.contains(variable); });
  if (rows.empty() || columns.empty()) {
    (rows.empty() ? rows : columns) = left;
  } else if (!left.empty()) {
    throw InputError(
        fmt::format("a cell would mix several values of {0}; pick one, as with --where {1}={2}, or add it, "
                    "as with --rows {1},{3}",
                    fmt::join(left, " and "), left.front(),
                    study.labels().of_value(left.front(), study.values().find(left.front())->front()),
                    fmt::join(rows, ",")));
  }
}

/// Makes a heading for each combination that a run has, and returns their places by Study::rank_by.
std::map<std::vector<std::size_t>, std::size_t> make_headings(const Study& study, const Names& variables,
                                                              std::vector<PivotTable::Heading>& headings) {
  std::map<std::vector<std::size_t>, const Variables*> in_order;
  for (const Study::Run& run : study.runs())
    in_order.emplace(study.rank_by(variables, run.variables), &run.variables);
  std::map<std::vector<std::size_t>, std::size_t> places;
  for (const auto& [rank, point] : in_order) {
    places[rank] = headings.size();
    PivotTable::Heading& heading = headings.emplace_back();
    for (const std::string& variable : variables) {
      heading.values.push_back(point->value(variable, Json()));
      heading.labels.push_back(
          point->contains(variable) ? study.labels().of_value(variable, (*point)[variable]) : "");
    }
  }
  return places;
}

std::size_t baseline_column(const Study& study, const std::string& text, const PivotTable& table) {
  if (table.column_variables.size() != 1)
    throw InputError("--baseline is one value of the columns' variable, so name exactly one with --columns");
  std::vector<Json> value;
  try {
    value = values_named(text, table.column_variables.front(), study.values(), study.labels(), "--baseline");
  } catch (const InputError& error) {
    if (study.narrowed().empty()) throw;
    throw InputError(fmt::format("{}. The baseline has to be among what --where leaves of {}", error.what(),
                                 fmt::join(study.narrowed(), " and ")));
  }
  value.resize(1);
  return static_cast<std::size_t>(std::ranges::find(table.columns, value, &PivotTable::Heading::values) -
                                  table.columns.begin());
}

/// Over the seeds at which both have a value.
std::optional<Estimate> paired_difference(const Study::Point& point, const Study::Point& baseline,
                                          const std::string& metric) {
  std::map<std::uint64_t, std::optional<double>> by_seed;
  for (const Study::Run* run : baseline.repeats)
    by_seed[run->entry->seed] = value_in(run->entry->result, metric);
  std::vector<double> differences;
  for (const Study::Run* run : point.repeats) {
    const auto own = value_in(run->entry->result, metric);
    if (const auto theirs = by_seed[run->entry->seed]; own && theirs) differences.push_back(*own - *theirs);
  }
  return differences.empty() ? std::nullopt : std::optional(estimate_mean(differences));
}

std::optional<Estimate> mean_of(const Study::Point& point, const std::string& metric) {
  std::vector<double> values;
  for (const Study::Run* run : point.repeats) {
    if (const auto value = value_in(run->entry->result, metric)) values.push_back(*value);
  }
  return values.empty() ? std::nullopt : std::optional(estimate_mean(values));
}

void warn_of_runs(const Study& study, PivotTable& table) {
  Names unfinished;
  Names doubted;
  for (const Study::Run& run : study.runs()) {
    const RunResult& result = run.entry->result;
    if (run.source->holds_predictions) continue;
    if (!run.entry->is_done()) unfinished.push_back(run.name());
    if (!result.warnings.empty() || result.drifts()) doubted.push_back(run.name());
  }
  if (!unfinished.empty())
    table.warnings.push_back("runs that failed or were cancelled are left out: " +
                             io::some_of(unfinished, 5));
  if (!doubted.empty())
    table.warnings.push_back("runs have warnings, which the report shows: " + io::some_of(doubted, 5));
}

}  // namespace

PivotTable make_pivot_table(const Study& study, const PivotOptions& options) {
  study.expect_metric(options.metric);
  PivotTable table{.metric = options.metric, .notices = study.notices()};
  choose_variables(study, options, table);
  const auto row_of = make_headings(study, table.row_variables, table.rows);
  const auto column_of = make_headings(study, table.column_variables, table.columns);
  if (options.baseline) table.baseline = baseline_column(study, *options.baseline, table);

  // Measured points come first.
  const bool is_measured = study.points().front().model.empty();
  if (is_measured && !study.points().back().model.empty())
    table.notices.emplace_back("the predictions are left out");
  std::map<CellPlace, const Study::Point*> points;
  for (const Study::Point& point : study.points()) {
    if (point.model.empty() != is_measured) continue;
    const CellPlace place{row_of.at(study.rank_by(table.row_variables, point.variables)),
                          column_of.at(study.rank_by(table.column_variables, point.variables))};
    if (!points.emplace(place, &point).second)
      throw InputError("a cell would mix the results of several models or folders; name fewer folders");
  }
  std::size_t unpaired = 0;
  for (const auto& [place, point] : points) {
    std::optional<Estimate> cell = mean_of(*point, table.metric);
    if (cell && table.baseline) {
      const auto baseline = points.find({place.first, *table.baseline});
      const std::uint64_t own_runs = cell->runs;
      cell = baseline == points.end() ? std::nullopt
                                      : paired_difference(*point, *baseline->second, table.metric);
      unpaired += own_runs - (cell ? cell->runs : 0);
    }
    if (cell) table.cells[place] = *cell;
  }
  if (unpaired > 0)
    table.warnings.push_back(fmt::format("runs whose seed the baseline lacks are left out: {}", unpaired));
  warn_of_runs(study, table);
  return table;
}

}  // namespace litebed::results
