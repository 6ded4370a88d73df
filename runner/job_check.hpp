// Validates a job without running it, and forecasts what its runs would take.
#pragma once

#include "jobs/job.hpp"
#include "results/format/summary.hpp"

namespace litebed::runner {

/// The forecast for each run of one sweep point.
struct PointForecast {
  results::Variables variables;
  jobs::Clock clock;
  std::size_t routers;
  /// Both directions count as one.
  std::size_t links;
  /// The warm-up included.
  std::uint64_t requests;
  /// Unknown if it depends on an application, or on `litebed stop`.
  std::optional<Time> emulated_time;
  /// Known only under the real clock.
  std::optional<double> wall_seconds;
  Bytes memory;
  bool is_interactive;
};

struct JobCheck {
  std::vector<PointForecast> points;
  /// Those of the job and of all its points, each once.
  std::vector<std::string> warnings;
};

/// Throws an InputError if the job has a mistake. A point that is too large for this machine gives a notice.
/// `inspect` is called for each point, and `warn` for each warning that the job did not have when it was
/// opened.
JobCheck check_job(jobs::Job& job, const std::function<void(const jobs::Experiment&)>& inspect,
                   const Notify& warn);

/// The text that `litebed check --json` prints.
std::string encode(const jobs::Job& job, const JobCheck& check);

}  // namespace litebed::runner
