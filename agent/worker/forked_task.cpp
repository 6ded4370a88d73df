#include "agent/worker/forked_task.hpp"

#include <csignal>

#include "runner/crash_report.hpp"

namespace litebed::agent {

ForkedTask::ForkedTask(const std::function<WorkerEvent(Channel&)>& body, const Path& output) {
  auto ends = open_socket_pair();
  channel_.emplace(std::move(ends.first));
  const auto work = [&] {
    Channel channel(std::move(ends.second));
    channel.send(body(channel));
    channel.drain();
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
