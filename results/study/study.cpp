#include "results/study/study.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text/strings.hpp"
#include "results/format/file_names.hpp"
#include "results/format/json_codec.hpp"
#include "results/sweep/points.hpp"

namespace litebed::results {
namespace {

/// Equal for 1 and 1.0.
std::string key_of_value(const Json& value) {
  const bool is_whole = value.is_number_float() && std::abs(value.get<double>()) < 1e15 &&
                        value.get<double>() == std::floor(value.get<double>());
  return is_whole ? std::to_string(value.get<std::int64_t>()) : io::json_text(value);
}

}  // namespace

Study::Study(const std::vector<Path>& folders, const std::vector<std::string>& where) {
  const auto load = [&](const Path& folder, const std::string& label, bool holds_predictions) {
    Summary summary = read_summary(folder);
    StoredJob job(folder, summary, folders.size() > 1 && !holds_predictions);
    sources_.push_back({folder, label, std::move(summary), std::move(job), holds_predictions});
  };
  for (const Path& folder : folders) {
    const std::string label = folders.size() == 1 ? "" : (folder / "").parent_path().string();
    load(folder, label, false);
    if (std::filesystem::exists(folder / kPredictedFolder / kSummaryFile))
      load(folder / kPredictedFolder, label, true);
  }
  list_runs();
  list_values();
  for (const Run& run : runs_) labels_.add_values(run.variables);
  const RunFilter filter(where, values_, labels_);
  if (std::erase_if(runs_, [&](const Run& run) { return !filter.accepts(run.variables); }) > 0) {
    if (runs_.empty()) throw InputError("--where: no run has all of these values");
    list_values();
  }
  make_points();
}

std::vector<std::string> Study::join_sources() {
  std::vector<std::vector<const Source*>> studies;
  std::vector<std::size_t> study_of;
  for (const Source& source : sources_) {
    if (source.holds_predictions) {
      study_of.push_back(study_of.back());
      continue;
    }
    const auto fits = [&](const std::vector<const Source*>& study) {
      return std::ranges::all_of(
          study, [&](const Source* other) { return source.job.difference_from(other->job).empty(); });
    };
    study_of.push_back(static_cast<std::size_t>(std::ranges::find_if(studies, fits) - studies.begin()));
    if (study_of.back() == studies.size()) studies.emplace_back();
    studies[study_of.back()].push_back(&source);
  }
  std::vector<std::string> names;
  for (const std::vector<const Source*>& study : studies) {
    std::vector<std::string> labels;
    labels.reserve(study.size());
    for (const Source* source : study) labels.push_back(source->label);
    names.push_back(fmt::to_string(fmt::join(labels, " + ")));
    if (study.size() > 1)
      notices_.push_back(
          fmt::format("{} are one study, so their points are joined and their seeds pooled", names.back()));
    for (const Source* other : studies.front()) {
      const std::string difference =
          &study == studies.data() ? "" : study.front()->job.difference_from(other->job);
      if (difference.empty()) continue;
      notices_.push_back(fmt::format("{} is kept apart from {}: {}", names.back(), other->label, difference));
      break;
    }
  }
  std::vector<std::string> by_source;
  by_source.reserve(study_of.size());
  for (const std::size_t study : study_of) by_source.push_back(studies.size() == 1 ? "" : names[study]);
  return by_source;
}

void Study::list_runs() {
  NamedList<bool> order;
  for (const Source& source : sources_) {
    for (const RunEntry& run : source.summary.runs) {
      for (const auto& variable : run.variables.items()) order[variable.key()] = true;
    }
  }
  std::string folder_variable = "folder";
  while (order.find(folder_variable) != nullptr) folder_variable += "_";
  const std::vector<std::string> studies = join_sources();
  auto study = studies.begin();
  std::map<std::string, Json> first_spelling;
  for (const Source& source : sources_) {
    for (const RunEntry& run : source.summary.runs) {
      Variables variables = Json::object();
      if (!study->empty()) variables[folder_variable] = *study;
      for (const auto& [name, is_listed] : order) {
        if (const auto value = run.variables.find(name); value != run.variables.end())
          variables[name] =
              first_spelling.try_emplace(name + " " + key_of_value(*value), *value).first->second;
      }
      runs_.push_back({&source, &run, std::move(variables)});
    }
    ++study;
  }
}

void Study::list_values() {
  values_.clear();
  ranks_.clear();
  for (const Run& run : runs_) {
    for (const auto& variable : run.variables.items()) {
      if (ranks_[variable.key()].emplace(io::json_text(variable.value()), 0).second)
        values_[variable.key()].push_back(variable.value());
    }
  }
  for (auto& [variable, values] : values_) {
    if (is_numeric(variable)) std::ranges::stable_sort(values, {}, magnitude_of);
    for (std::size_t rank = 0; rank < values.size(); ++rank)
      ranks_[variable][io::json_text(values[rank])] = rank;
  }
}

void Study::make_points() {
  std::vector<std::string> variables;
  for (const auto& [name, values] : values_) variables.push_back(name);
  std::map<std::pair<std::string, std::vector<std::size_t>>, std::map<std::uint64_t, const Run*>> by_point;
  std::size_t twice = 0;
  for (const Run& run : runs_) {
    if (!run.entry->is_done()) continue;
    const auto& model = run.entry->result.model;
    const auto [first, is_new] =
        by_point[{model.value_or(""), rank_by(variables, run.variables)}].emplace(run.entry->seed, &run);
    twice += is_new || model ? 0U : 1U;
  }
  if (twice > 0)
    notices_.push_back(fmt::format(
        "runs that have the point and the seed of an earlier one are left out of the means: {}", twice));
  for (const auto& [key, by_seed] : by_point) {
    std::vector<const Run*> repeats;
    std::vector<const RunEntry*> entries;
    for (const auto& [seed, run] : by_seed) entries.push_back(repeats.emplace_back(run)->entry);
    points_.push_back({summarize_repeats(repeats.front()->variables, entries), repeats, key.first});
  }
}

std::vector<std::string> Study::varying() const {
  std::vector<std::string> names;
  for (const auto& [name, values] : values_) {
    if (values.size() > 1) names.push_back(name);
  }
  return names;
}

std::vector<std::string> Study::narrowed() const {
  std::vector<std::string> names;
  for (const auto& [name, values] : values_) {
    if (values.size() < labels_.count_values(name)) names.push_back(name);
  }
  return names;
}

bool Study::is_numeric(const std::string& variable) const {
  return std::ranges::all_of(*values_.find(variable),
                             [](const Json& value) { return magnitude_of(value).has_value(); });
}

std::vector<std::string> Study::strategies_among(std::vector<std::string> candidates) const {
  const auto unlikeness = [this](const std::string& variable) {
    return std::pair(std::ranges::any_of(
                         sources_, [&](const Source& source) { return source.job.sets_scenario(variable); }),
                     is_numeric(variable));
  };
  if (candidates.empty()) return {};
  const auto best = unlikeness(*std::ranges::min_element(candidates, {}, unlikeness));
  std::erase_if(candidates, [&](const std::string& variable) { return unlikeness(variable) != best; });
  std::ranges::stable_sort(candidates, std::greater(),
                           [this](const std::string& variable) { return values_.find(variable)->size(); });
  return candidates;
}

std::vector<std::size_t> Study::rank_by(const std::vector<std::string>& variables,
                                        const Variables& point) const {
  std::vector<std::size_t> rank;
  rank.reserve(variables.size());
  for (const std::string& variable : variables)
    rank.push_back(point.contains(variable) ? ranks_.at(variable).at(io::json_text(point[variable]))
                                            : SIZE_MAX);
  return rank;
}

void Study::expect_metric(const std::string& metric) const {
  std::set<std::string> known;
  for (const Point& point : points_) {
    if (point.metrics.find(metric) != nullptr) return;
    for (const auto& [name, estimate] : point.metrics) known.insert(name);
  }
  throw InputError("--metric: the results have no " + io::in_quotes(metric) +
                   io::suggest(metric, std::vector(known.begin(), known.end())));
}

}  // namespace litebed::results
