// How a job refers to its variables: "$name" and "$name.field" for a whole value, and "{{name}}" or
// "{{name.field}}" inside a text.
#pragma once

#include <map>
#include <set>

#include "io/text/json.hpp"

namespace litebed::jobs {

bool is_variable_name(std::string_view name);

/// Replaces the references to variables by the values of one sweep point, also inside the values that it
/// inserts. A reference that cannot be resolved throws an InputError.
class Substitution {
 public:
  /// `values` is the job's "sweep", and `chosen` has one of them for each variable. Both have to outlive
  /// this.
  Substitution(const Json& values, const Json& chosen, std::string file)
      : values_(values), chosen_(chosen), file_(std::move(file)) {}

  void apply(Json& value, std::size_t depth = 0);
  /// The variables that have been referred to so far.
  [[nodiscard]] const std::set<std::string>& used() const { return used_; }

 private:
  /// `reference` is a variable's name, followed by any fields, with dots between them.
  Json resolve(const std::string& reference, std::size_t depth);
  std::string interpolate(const std::string& text, std::size_t depth);

  const Json& values_;
  const Json& chosen_;
  std::string file_;
  std::set<std::string> used_;
};

/// Whether a text in `value` refers to the variable, in any of the forms.
bool refers_to(const Json& value, const std::string& variable);

/// For each variable of `values` that a text in `document` seems to mean, in a form that is not replaced, a
/// warning.
std::map<std::string, std::string> misspelled_references(const Json& document, const Json& values);

}  // namespace litebed::jobs
