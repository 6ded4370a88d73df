#pragma once

#include <map>
#include <set>

#include "jobs/settings/setting.hpp"
#include "jobs/spec/steering.hpp"

namespace litebed::jobs {

/// The stopping rule for repeats: they go on until a metric's confidence interval is narrow enough.
struct Precision {
  /// A column of runs.csv.
  std::string metric;
  /// The target for half the width of the metric's 95% confidence interval, as a fraction of its mean.
  double within;
  /// The minimum number of repeats.
  std::size_t least;
};

/// Enumerates a job's runs: every combination of its variables' values, each repeated with consecutive seeds.
///
/// Runs are numbered from 0. The first variable varies slowest and the repeat fastest: with "a": [1, 2] and
/// two repeats, runs 0 and 1 have a = 1, and runs 2 and 3 have a = 2.
class Sweep {
 public:
  static constexpr std::size_t kMostRuns = 100'000;

  /// Throws an InputError for a `$variable` that has no values.
  Sweep(const Json& document, std::string file);

  /// The variables that no run refers to.
  [[nodiscard]] const std::vector<std::string>& unused() const { return unused_; }
  /// How many entries of `steering` are for none of the runs.
  [[nodiscard]] std::size_t unused_steering() const;
  /// By variable, a warning about a text that seems to mean it and stays as it is.
  [[nodiscard]] const std::map<std::string, std::string>& warnings() const { return warnings_; }

  [[nodiscard]] std::size_t runs() const { return points_ * repeats_; }
  /// The runs of each combination. With a precision(), this is the upper limit.
  [[nodiscard]] std::size_t repeats() const { return repeats_; }
  [[nodiscard]] const std::optional<Precision>& precision() const { return precision_; }

  /// The run's name in the results: "001" for run 0.
  [[nodiscard]] std::string id(std::size_t run) const { return id_among(runs(), run); }
  static std::string id_among(std::size_t runs, std::size_t run);
  /// The value of each variable in this run. A named value appears as its name.
  [[nodiscard]] Json variables(std::size_t run) const;
  /// The job file with this run's values substituted for its variables, and its `copies` for the paths that
  /// they stand in for. The run's entries of `steering` are added to it, and then `more`.
  [[nodiscard]] Setting settings(std::size_t run, const Steering& more = {}) const;
  /// Changes the job file of this sweep so that settings(run) has the steering, and no other run has.
  void record(std::size_t run, const Steering& steering, Json& document) const;
  /// Whether `steering` has an entry for the run.
  [[nodiscard]] bool is_steered(std::size_t run) const {
    return !steering_.empty() && steering_.contains(key_of(run));
  }
  /// The first run that differs from this one in nothing but its seed.
  [[nodiscard]] std::size_t first_alike(std::size_t run) const;
  [[nodiscard]] std::uint64_t seed(std::size_t run) const;

 private:
  /// Identifies a run by its seed and variables, which stay the same when the sweep grows.
  using RunKey = std::pair<std::uint64_t, std::map<std::string, std::string>>;

  void read_repeat(const Setting& repeat);
  void read_steering(const Setting& entries);
  [[nodiscard]] RunKey key_of(std::size_t run) const;
  [[nodiscard]] Json chosen(std::size_t run, bool by_name) const;
  /// Puts the run's values into `value`, and returns the variables that it refers to.
  std::set<std::string> substitute(Json& value, std::size_t run) const;

  std::string file_;
  std::shared_ptr<const Json> template_;
  std::shared_ptr<const Json> values_;
  std::map<std::string, std::string> copies_;
  std::multimap<RunKey, Steering> steering_;
  std::vector<std::string> unused_;
  std::map<std::string, std::string> warnings_;
  /// The number of combinations.
  std::size_t points_ = 1;
  std::size_t repeats_ = 1;
  std::optional<Precision> precision_;
};

}  // namespace litebed::jobs
