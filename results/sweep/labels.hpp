// Short texts for tables and plots: the values of a sweep's variables, and numbers.
#pragma once

#include <map>

#include "results/format/summary.hpp"

namespace litebed::results {

/// A variable's value as a number, if it is one or is a quantity such as "5ms". Quantities are in seconds,
/// bytes or bits a second, and a percentage is a fraction of 1.
std::optional<double> magnitude_of(const Json& value);

/// Whether the value alone would not say what it is, as a number would not, so that a label puts its variable
/// first.
inline bool needs_its_variable(const Json& value) { return magnitude_of(value) || value.is_boolean(); }

/// A count in full, and a real number with about four digits. Empty if the value is undefined.
std::string format_number(const Value& value);

/// Such as "0.352 ± 0.011", with as many decimals as give the interval two digits.
std::string format_estimate(const Estimate& estimate);

/// Labels the values of a sweep, leaving out what all of them have in common. Every point's
/// variables must have been added before the first label is asked for.
class SweepLabels {
 public:
  void add_values(const Variables& variables);

  [[nodiscard]] std::size_t count_values(const std::string& variable) const {
    return values_.at(variable).size();
  }
  /// A list or object is labelled by what sets it apart from the variable's other values.
  [[nodiscard]] std::string of_value(const std::string& variable, const Json& value) const;

 private:
  /// The words that each value consists of, by variable and then by the value's JSON text.
  std::map<std::string, std::map<std::string, std::vector<std::string>>> values_;
};

}  // namespace litebed::results
