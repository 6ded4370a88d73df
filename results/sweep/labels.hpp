// Short words for what a sweep has varied, and for what it has found.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "io/text/json.hpp"

namespace litebed::results {

/// A number, or a quantity in seconds, bytes, bits a second or as a share.
std::optional<double> magnitude_of(const Json& value);

/// With about four digits; empty for null.
std::string format_number(const Json& value);

/// A point's `{"mean", "ci95"}`, with the digits that the interval warrants.
std::string format_estimate(const Json& estimate);

class SweepLabels {
 public:
  /// Call it with the variables of every point first.
  void add_values(const Json& variables);

  [[nodiscard]] std::size_t count_values(const std::string& variable) const {
    return values_.at(variable).size();
  }
  /// A list or object is called by what sets it apart from the variable's other values.
  [[nodiscard]] std::string of_value(const std::string& variable, const Json& value) const;
  /// Of the variables that vary, other than `left_out`. A number has its variable's name in front.
  [[nodiscard]] std::string of_point(const Json& variables, const std::string& left_out = "") const;

 private:
  /// By variable, and the value's JSON text: its words.
  std::map<std::string, std::map<std::string, std::vector<std::string>>> values_;
};

}  // namespace litebed::results
