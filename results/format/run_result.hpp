// What run.json holds. docs/results.md describes each key.
#pragma once

#include "jobs/spec/experiment.hpp"
#include "results/format/value.hpp"

namespace litebed::results {

/// The version of the stored format.
inline constexpr std::uint64_t kResultsFormat = 1;

/// The value of a key that a stored file may lack. This differs from a key that is present and null, for
/// which a plain std::optional stands.
template <class T>
using MaybeAbsent = std::optional<T>;

/// For reading a list that may be absent.
template <class List>
const List& or_empty(const MaybeAbsent<List>& list) {
  static const List empty;
  return list ? *list : empty;
}

struct Timing {
  /// These two are wall-clock times.
  double setup_seconds = 0;
  double run_seconds = 0;
  MaybeAbsent<double> emulated_seconds{};
  /// The emulated time at which the run went on from a checkpoint; 0 if it did not.
  MaybeAbsent<double> resumed_at_seconds{};
  /// These three are for several partitions under the virtual clock: how often they synchronized, the
  /// messages that all sent for that, and the wall time that the busiest one spent on it.
  MaybeAbsent<std::uint64_t> windows{};
  MaybeAbsent<std::uint64_t> window_messages{};
  MaybeAbsent<double> waiting_seconds{};
};

/// How well the host of one partition kept up with the real clock.
struct HostFidelity {
  std::string host;
  std::uint64_t events = 0;
  std::optional<double> lateness_p99_us;
  double clock_offset_us = 0;
  double clock_uncertainty_us = 0;
  std::optional<double> clock_drift_ppm;
  /// The longest one-way delay to a partition that it has a link to.
  double host_delay_us = 0;
};

/// How well a whole run kept up with the real clock. A lateness is undefined if there was no event.
struct Fidelity {
  /// `late` if the 99th percentile of lateness exceeds the tolerance.
  enum class Verdict : std::uint8_t { ok, late };

  Verdict verdict = Verdict::ok;
  std::optional<double> lateness_p50_us;
  std::optional<double> lateness_p99_us;
  std::optional<double> lateness_max_us;
  double tolerance_us = 0;
  double time_scale = 1;
  std::string worst_host;
  /// Only if the run was late.
  std::optional<std::string> advice;
  std::vector<HostFidelity> hosts;
};

inline constexpr std::array kVerdictNames{"ok", "late"};
constexpr const char* name_of(Fidelity::Verdict verdict) {
  return kVerdictNames[static_cast<std::size_t>(verdict)];
}

/// The migration of one partition's routers from one host to another.
struct Move {
  std::string from;
  std::string to;
  std::uint64_t routers = 0;
  double at_seconds = 0;
  double pause_ms = 0;
};

/// One of the job's events or flash crowds.
struct JobEvent {
  double at_seconds = 0;
  std::string what;
  /// See jobs::ScriptedEvent.
  std::vector<std::vector<std::string>> links{};
};

/// A key of run.json that another release wrote and this one does not know.
struct UnknownKey {
  std::string name;
  std::string json_text;
  /// The key that precedes it in the file.
  std::string previous;
};

/// The result of one run, measured or predicted, with its members in the order of run.json.
///
/// A member is absent if it does not apply (a prediction has no drops, a measured run no model), or if the
/// release that stored the result did not have it yet. It stays absent when the result is stored again.
struct RunResult {
  std::uint64_t format = kResultsFormat;
  MaybeAbsent<jobs::Clock> clock{};
  MaybeAbsent<std::string> model{};
  MaybeAbsent<std::vector<std::string>> assumptions{};
  Values metrics{};
  /// The metrics of each named group of clients.
  MaybeAbsent<NamedList<Values>> groups{};
  /// The figures of each application.
  NamedList<Values> apps{};
  Values counters{};
  MaybeAbsent<Values> measured_counters{};
  /// The figures of the handlers.
  MaybeAbsent<Values> figures{};
  /// Packets, by cause.
  MaybeAbsent<NamedList<std::uint64_t>> drops{};
  /// The number of routers on each host, at the end.
  NamedList<std::uint64_t> placement{};
  MaybeAbsent<std::uint64_t> partitions{};
  std::uint64_t migrations = 0;
  MaybeAbsent<std::vector<Move>> moves{};
  MaybeAbsent<std::vector<JobEvent>> events{};
  /// Null if there were too few requests to tell.
  MaybeAbsent<std::optional<bool>> settled{};
  /// Null if the job has no requests.
  MaybeAbsent<std::optional<double>> request_timeout_ms{};
  Timing timing{};
  MaybeAbsent<Fidelity> fidelity{};
  std::vector<std::string> notices{};
  std::vector<std::string> warnings{};
  std::vector<UnknownKey> unknown_keys{};
  /// These two are only in run.json, and not in the summary.
  MaybeAbsent<jobs::Steering> steering{};
  MaybeAbsent<jobs::Provenance> provenance{};

  /// Whether the hit ratio is known to drift in the measured part.
  [[nodiscard]] bool drifts() const { return settled && *settled == false; }
};

}  // namespace litebed::results
