#include "results/study/run_filter.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"

namespace litebed::results {
namespace {

std::vector<Json> find_values(const std::string& text, const std::string& variable,
                              const std::vector<Json>& values, const SweepLabels& labels) {
  const Json given = io::json_or_text(text);
  std::vector<Json> found;
  std::ranges::copy_if(values, std::back_inserter(found), [&](const Json& value) {
    return value == given || labels.of_value(variable, value) == text;
  });
  if (!found.empty() || !magnitude_of(given)) return found;
  std::ranges::copy_if(values, std::back_inserter(found), [&](const Json& value) {
    return value.is_string() == given.is_string() && magnitude_of(value) == magnitude_of(given);
  });
  return found;
}

void expect_variable(const std::string& variable, const ValuesByVariable& known, const char* option) {
  if (known.find(variable) != nullptr) return;
  std::vector<std::string> names;
  for (const auto& [name, values] : known) names.push_back(name);
  throw InputError(fmt::format("{}: the results have no variable {}{}", option, io::in_quotes(variable),
                               io::suggest(variable, names)));
}

}  // namespace

std::vector<std::string> variables_named(const std::vector<std::string>& lists, const ValuesByVariable& known,
                                         const char* option) {
  std::vector<std::string> variables;
  for (const std::string& list : lists) {
    for (const std::string_view name : io::split_at(list, ','))
      expect_variable(variables.emplace_back(name), known, option);
  }
  return variables;
}

std::vector<Json> values_named(const std::string& text, const std::string& variable,
                               const ValuesByVariable& known, const SweepLabels& labels, const char* option) {
  const std::vector<Json>& values = *known.find(variable);
  std::vector<Json> found = find_values(text, variable, values, labels);
  if (!found.empty()) return found;
  std::vector<std::string> names;
  names.reserve(values.size());
  for (const Json& value : values) names.push_back(labels.of_value(variable, value));
  throw InputError(fmt::format("{}: {} has no value {}; it has {}", option, variable, io::in_quotes(text),
                               io::some_of(names, 20)));
}

RunFilter::RunFilter(const std::vector<std::string>& conditions, const ValuesByVariable& known,
                     const SweepLabels& labels) {
  for (const std::string& condition : conditions) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos)
      throw InputError("--where expects VARIABLE=VALUE, but got " + io::in_quotes(condition));
    const std::string variable = condition.substr(0, equals);
    const std::string text = condition.substr(equals + 1);
    expect_variable(variable, known, "--where");
    // A value may have a comma in it.
    const bool is_one = !find_values(text, variable, *known.find(variable), labels).empty();
    for (const std::string_view part :
         is_one ? std::vector<std::string_view>{text} : io::split_at(text, ',')) {
      for (Json& value : values_named(std::string(part), variable, known, labels, "--where"))
        accepted_[variable].push_back(std::move(value));
    }
  }
}

bool RunFilter::accepts(const Variables& variables) const {
  return std::ranges::all_of(accepted_, [&](const auto& condition) {
    const auto& [variable, values] = condition;
    return !variables.contains(variable) || std::count(values.begin(), values.end(), variables[variable]) > 0;
  });
}

}  // namespace litebed::results
