// What a user does to one run of a LiveJob.
#pragma once

#include "io/text/json.hpp"
#include "runner/live/live_job.hpp"

namespace litebed::runner {

/// Before a run is asked again. Throws if the user interrupts.
void pause_between_tries();

/// The runs that are under way, or only the one with this id. If none is yet, it waits for one. Throws an
/// InputError if none will be.
std::vector<LiveJob::Run> runs_under_way(LiveJob& job, const std::optional<std::string>& id);
/// The run as it is now.
LiveJob::Run refreshed(LiveJob& job, const LiveJob::Run& run);

/// Like LiveJob::ask, but a Refusal is thrown.
LiveReply ask_or_throw(LiveJob& job, const LiveJob::Run& run, std::uint64_t process, LiveRequest request);

/// The samples of all processes of a run, taken within a moment of each other.
struct RunSnapshot {
  /// Each has given up its statistics to the sum.
  std::vector<RunSample> processes;
  srouter::RunStatistics statistics;

  [[nodiscard]] const RunFacts& facts() const { return processes.front().facts; }
  /// The clock, metrics, placement, moves, emulated time and fidelity so far. A request that is under way
  /// counts in `requests`, and not yet as completed or failed.
  [[nodiscard]] results::RunResult result() const;
};

/// Starting, or NoAnswer if some process does not answer, as during a migration.
std::variant<NoAnswer, Starting, RunSnapshot> take_snapshot(LiveJob& job, LiveJob::Run run,
                                                            const TakeSample& wanted);

/// Adds the event to the run, and returns its time. Throws an InputError if the run refuses it, or ends
/// first.
Time steer(LiveJob& job, LiveJob::Run run, const Json& event);
/// Returns when the run has passed that time. Throws if it has ended before.
void await_instant(LiveJob& job, LiveJob::Run run, Time instant);

/// Stops the job, and returns it when it has ended. Throws an InputError if it had ended before.
LiveJob::Overview stop_and_wait(LiveJob& job, const Notify& notify);

}  // namespace litebed::runner
