// What summary.json holds. docs/results.md describes each key.
#pragma once

#include <nlohmann/json.hpp>

#include "io/text/json.hpp"
#include "results/format/run_result.hpp"

namespace litebed::results {

/// The value of each sweep variable, by name. It stays a JSON object, since a job may sweep any JSON value.
using Variables = Json;

enum class RunState : std::uint8_t { done, failed, cancelled };

inline constexpr std::array kRunStateNames{"done", "failed", "cancelled"};
constexpr const char* name_of(RunState state) { return kRunStateNames[static_cast<std::size_t>(state)]; }

/// One run in the summary: which run of the sweep it is, how it ended, and its result.
struct RunEntry {
  /// Also the name of the run's folder.
  std::string id;
  Variables variables;
  std::uint64_t seed = 0;
  RunState state = RunState::cancelled;
  /// Only if the run failed.
  MaybeAbsent<std::string> error{};
  /// Empty unless the run is done.
  RunResult result{};

  [[nodiscard]] bool is_done() const { return state == RunState::done; }
};

/// The mean of one value over the repeats of a sweep point.
struct Estimate {
  double mean = 0;
  /// Half the width of the 95% confidence interval, by Student's t. A single run has none.
  std::optional<double> ci95{};
  std::uint64_t runs = 0;
};

/// One combination of the sweep's variables, summarized over its repeats.
struct SweepPoint {
  Variables variables;
  /// The ids of the repeats that are done.
  std::vector<std::string> runs{};
  /// Of every metric, counter and figure that is defined, by its column in runs.csv.
  NamedList<Estimate> metrics{};
};

/// The results of a whole job. Members are absent only in a summary that an earlier release stored.
struct Summary {
  std::uint64_t format = kResultsFormat;
  std::string name = "results";
  /// Of the litebed that wrote it.
  std::string version = "?";
  MaybeAbsent<std::vector<std::string>> hosts{};
  /// The hash of each file of the job.
  MaybeAbsent<NamedList<std::string>> inputs{};
  std::vector<std::string> notices{};
  MaybeAbsent<std::vector<std::string>> warnings{};
  /// How many of the runs were taken over from earlier results, and not computed.
  MaybeAbsent<std::uint64_t> reused_runs{};
  MaybeAbsent<std::vector<SweepPoint>> points{};
  /// In sweep order, so the repeats of a point follow each other with rising seeds.
  std::vector<RunEntry> runs{};
};

}  // namespace litebed::results
