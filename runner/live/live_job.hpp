#pragma once

#include "results/format/run_result.hpp"
#include "runner/live/live_messages.hpp"

namespace litebed::runner {

/// A job as `status`, `steer`, `stop`, `exec` and `watch` see it, whether it runs on this machine or on a
/// cluster. It may have ended.
class LiveJob {
 public:
  enum class Phase : std::uint8_t { queued, running, done, failed, cancelled };

  struct Run {
    /// Counts from 0 within the sweep.
    std::size_t index = 0;
    std::string id;
    Phase phase = Phase::queued;
    std::string error{};
    /// What ask() takes, with that of partition 0 first. Empty unless all have started.
    std::vector<std::uint64_t> processes{};
  };

  struct Overview {
    std::string name;
    /// Its results are complete.
    bool has_ended = false;
    std::vector<Run> runs{};
  };

  virtual ~LiveJob() = default;

  virtual Overview overview() = 0;
  virtual LiveReply ask(std::size_t run, std::uint64_t process, LiveRequest request) = 0;
  /// Has the runs under way stopped, and no further ones begin. It does not wait for that.
  virtual void stop() = 0;
  /// Of a run that is done. Nothing if it cannot be had quickly.
  virtual std::optional<results::RunResult> result_of(const Run& run) = 0;
  /// The page of a job that has ended.
  virtual Path report() = 0;
};

constexpr const char* name_of(LiveJob::Phase phase) {
  return std::array{"queued", "running", "done", "failed", "cancelled"}[static_cast<std::size_t>(phase)];
}

}  // namespace litebed::runner
