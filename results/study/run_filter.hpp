#pragma once

#include "results/sweep/labels.hpp"

namespace litebed::results {

/// Each variable of some results with its values, both in the order of their first appearance.
using ValuesByVariable = NamedList<std::vector<Json>>;

/// The values of the variable that a user's text means: the value as it is written, its label, or an equal
/// number or quantity. Throws an InputError for `option` if there is none.
std::vector<Json> values_named(const std::string& text, const std::string& variable,
                               const ValuesByVariable& known, const SweepLabels& labels, const char* option);

/// The variables in an option's values, each of which may have commas between several. Throws an InputError
/// for one that the results lack.
std::vector<std::string> variables_named(const std::vector<std::string>& lists, const ValuesByVariable& known,
                                         const char* option);

/// Selects runs by the conditions of --where. A run has to have one of the listed values of every variable
/// that is named and that it has.
class RunFilter {
 public:
  /// Each condition is VARIABLE=VALUE, with commas between several values. Throws an InputError for a
  /// variable or value that no run has.
  RunFilter(const std::vector<std::string>& conditions, const ValuesByVariable& known,
            const SweepLabels& labels);

  [[nodiscard]] bool accepts(const Variables& variables) const;

 private:
  std::map<std::string, std::vector<Json>> accepted_;
};

}  // namespace litebed::results
