#pragma once

#include <atomic>
#include <mutex>

#include "jobs/job.hpp"
#include "runner/live/live_job.hpp"
#include "runner/live/run_link.hpp"

namespace litebed::runner {

/// The control socket of a `litebed run`, through which its owner sees and steers the runs. A connection
/// carries one ControlRequest and its LiveReply. No call waits for a client, and one that is slow or sends
/// too much is cut off.
///
/// One thread at a time may use it; note_failure() and is_stopped() are for any.
class JobControl {
 public:
  /// The socket's name in a results folder. A shard has its number after that.
  static constexpr std::string_view kSocketName = ".control";

  /// If the folder can hold no socket, the job gets a notice.
  JobControl(const Path& results, jobs::Job& job, std::optional<std::size_t> shard);
  ~JobControl();

  /// For a run that is about to be forked: returns the child's end of its RunLink.
  io::Descriptor open_link(std::size_t run);
  void close_link(std::size_t run);
  /// While it is not null, the runs are those of this job on a cluster.
  void relay_to(LiveJob* cluster) { cluster_ = cluster; }
  void note_failure(const std::string& run, const std::string& error);

  /// Sleeps as io::interruptible_sleep does, unless there is something to do, and then does that.
  void serve(Time longest);
  /// The user wants no further run to begin.
  [[nodiscard]] bool is_stopped() const { return is_stopped_; }

 private:
  struct Connection {
    io::LineChannel channel;
    Time deadline;
    enum class Stage : std::uint8_t { reading, waiting, answered } stage = Stage::reading;
  };

  void accept();
  /// Returns whether the connection is finished.
  bool advance(std::uint64_t number, Connection& connection);
  void handle(std::uint64_t number, ListLiveRuns request);
  void handle(std::uint64_t number, StopRuns request);
  void handle(std::uint64_t number, AskProcess request);
  void refuse_if_shard() const;
  void reply(std::uint64_t number, std::string_view line);

  const jobs::Job& job_;
  bool is_shard_;
  Path path_;
  io::Descriptor listener_;
  /// By number, so the oldest is first.
  std::map<std::uint64_t, Connection> connections_;
  std::uint64_t accepted_ = 0;
  /// By run.
  std::map<std::size_t, RunLink> links_;
  LiveJob* cluster_ = nullptr;
  std::mutex errors_mutex_;
  /// By the run's id.
  std::map<std::string, std::string> errors_;
  std::atomic<bool> is_stopped_ = false;
};

}  // namespace litebed::runner
