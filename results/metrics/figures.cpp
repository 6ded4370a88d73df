#include "results/metrics/figures.hpp"

#include <map>

namespace litebed::results {
namespace {

/// 0 if the value is undefined.
std::int64_t whole_part_of(const Value& value) {
  const auto* count = std::get_if<std::int64_t>(&value);
  return count != nullptr ? *count : static_cast<std::int64_t>(number_of(value).value_or(0));
}

}  // namespace

std::vector<Values> combine_figures(const srouter::Scenario& scenario,
                                    const srouter::RunStatistics& statistics) {
  using Kind = srouter::Figure::Kind;
  std::vector<Values> reports(scenario.applications.size() + 1);
  std::map<std::pair<std::uint32_t, std::string>, std::pair<double, double>> sums;
  for (const srouter::Figure& figure : statistics.figures) {
    if (figure.kind == Kind::warning || figure.kind == Kind::for_object) continue;
    Value& value = reports[std::min<std::size_t>(figure.application, reports.size() - 1)][figure.name];
    if (figure.kind == Kind::count) value = whole_part_of(value) + figure.count;
    if (figure.kind == Kind::peak && number_of(value) < figure.measurement) value = figure.measurement;
    if (figure.kind != Kind::measurement && figure.kind != Kind::addend) continue;
    auto& [sum, weight] = sums[{figure.application, figure.name}];
    sum += figure.measurement * figure.weight;
    if (figure.kind == Kind::measurement) weight += figure.weight;
    if (weight > 0) value = sum / weight;
  }
  return reports;
}

}  // namespace litebed::results
