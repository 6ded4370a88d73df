#pragma once

#include "io/system/files.hpp"
#include "runner/live/live_job.hpp"

namespace litebed::runner {

/// The job of a `litebed run`, by its results folder. It asks the JobControl of each process that works
/// there, and once those have ended, reads the summary.
class LocalJob final : public LiveJob {
 public:
  explicit LocalJob(Path results) : results_(std::move(results)) {}

  /// Throws an InputError if nothing runs there, and there is no summary.
  Overview overview() override;
  LiveReply ask(std::size_t run, std::uint64_t process, LiveRequest request) override;
  void stop() override;
  std::optional<results::RunResult> result_of(const Run& run) override;
  Path report() override { return results_ / "report.html"; }

 private:
  [[nodiscard]] std::vector<Path> sockets() const;
  [[nodiscard]] Overview read_ended() const;

  Path results_;
  /// By run that was under way at the last overview().
  std::map<std::size_t, Path> socket_of_;
};

}  // namespace litebed::runner
