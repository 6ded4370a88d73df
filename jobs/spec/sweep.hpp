#pragma once

#include <set>

#include "jobs/settings/setting.hpp"

namespace litebed::jobs {

/// The rule by which repeats go on until an interval is narrow enough.
struct Precision {
  /// A column of runs.csv.
  std::string metric;
  /// Half the width of its 95% interval, as a share of its mean.
  double within;
  std::size_t least;
};

/// A job file's runs: every combination of its variables, the first varying slowest, times its repeats.
class Sweep {
 public:
  static constexpr std::size_t kMostRuns = 100'000;

  /// Refuses a `$variable` that has no values.
  Sweep(const Json& document, std::string file);

  /// The variables that no run refers to.
  [[nodiscard]] const std::vector<std::string>& unused() const { return unused_; }

  [[nodiscard]] std::size_t runs() const { return points_ * repeats_; }
  /// With a precision(), the most that there may be.
  [[nodiscard]] std::size_t repeats() const { return repeats_; }
  [[nodiscard]] const std::optional<Precision>& precision() const { return precision_; }

  [[nodiscard]] std::string id(std::size_t run) const;
  /// A value that has a name stands there by its name.
  [[nodiscard]] Json variables(std::size_t run) const;
  /// The job file with this run's values in place.
  [[nodiscard]] Setting settings(std::size_t run) const;
  [[nodiscard]] std::uint64_t seed(std::size_t run) const;

 private:
  void read_repeat(const Setting& repeat);
  [[nodiscard]] Json chosen(std::size_t run, bool by_name) const;
  void substitute(Json& value, const Json& variables, std::set<std::string>& used, std::size_t depth) const;

  std::string file_;
  std::shared_ptr<const Json> template_;
  std::shared_ptr<const Json> values_;
  std::vector<std::string> unused_;
  std::size_t points_ = 1;
  std::size_t repeats_ = 1;
  std::optional<Precision> precision_;
};

}  // namespace litebed::jobs
