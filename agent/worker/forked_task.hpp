#pragma once

#include <functional>

#include "agent/worker/channel.hpp"
#include "io/system/child_process.hpp"
#include "runner/live/run_link.hpp"

namespace litebed::agent {

/// Runs a function in a fork of the worker, so that it shares the job's loaded inputs and can crash alone.
/// Its events and its crash report reach the worker without the disk, which may be full. The process is
/// killed when this object is destroyed.
class ForkedTask {
 public:
  /// A fork's ends of channel() and link().
  struct Ends {
    Channel worker;
    io::LineChannel live;
  };

  /// The event that `body` returns is the last that the task sends.
  ForkedTask(const std::function<WorkerEvent(Ends&)>& body, const Path& output);

  [[nodiscard]] pid_t pid() const { return process_->pid(); }
  Channel& channel() { return *channel_; }
  runner::RunLink& link() { return *link_; }
  void kill() const;

  /// Passes the events that have arrived to `on_event`, and returns whether the process has ended.
  bool poll(const std::function<void(WorkerEvent)>& on_event);
  /// Once it has ended without its last event: why.
  [[nodiscard]] std::string cause() const;
  /// Once it has ended: whether that was by SIGKILL or SIGTERM.
  [[nodiscard]] bool was_killed() const;

 private:
  io::MemoryFiles memory_;
  Path crash_report_ = memory_.path_of("crash report");
  std::optional<Channel> channel_;
  std::optional<runner::RunLink> link_;
  std::optional<io::ChildProcess> process_;
  std::optional<io::Exit> exit_;
};

}  // namespace litebed::agent
