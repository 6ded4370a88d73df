#include "agent/worker/forked_task.hpp"

#include <csignal>

#include "runner/crash_report.hpp"

namespace litebed::agent {

ForkedTask::ForkedTask(const std::function<WorkerEvent(Ends&)>& body, const Path& output) {
  auto for_events = io::open_socket_pair();
  auto for_link = io::open_socket_pair();
  channel_.emplace(std::move(for_events.first));
  link_.emplace(std::move(for_link.first));
  const auto work = [&] {
    Ends ends{Channel(std::move(for_events.second)), io::LineChannel(std::move(for_link.second))};
    ends.worker.send(body(ends));
    ends.worker.drain();
  };
  process_ =
      io::ChildProcess::fork([&] { return runner::run_guarded(crash_report_, work); }, {.output = output});
}

void ForkedTask::kill() const { process_->send(SIGKILL); }

bool ForkedTask::poll(const std::function<void(WorkerEvent)>& on_event) {
  exit_ = process_->poll();
  while (auto event = channel_->receive<WorkerEvent>()) on_event(std::move(*event));
  return exit_.has_value();
}

std::string ForkedTask::cause() const { return runner::cause_of_failure(crash_report_, *exit_); }

bool ForkedTask::was_killed() const { return exit_->signal == SIGKILL || exit_->signal == SIGTERM; }

}  // namespace litebed::agent
