#include "agent/worker/forked_task.hpp"

#include <csignal>

#include <sys/mman.h>

#include "runner/crash_report.hpp"

namespace litebed::agent {

ForkedTask::ForkedTask(const std::function<Fields(Channel&)>& body, const Path& output)
    : memory_file_(::memfd_create("last words", MFD_CLOEXEC)) {
  if (memory_file_.get() < 0) io::throw_errno("cannot make a file in memory");
  auto ends = Channel::open();
  channel_ = std::move(ends.first);
  const auto work = [&] {
    Channel channel(std::move(ends.second));
    channel.send({{"result", body(channel)}});
    channel.drain();
  };
  process_ =
      io::ChildProcess::fork([&] { return runner::run_guarded(last_words(), work); }, {.output = output});
}

Path ForkedTask::last_words() const { return "/proc/self/fd/" + std::to_string(memory_file_.get()); }

void ForkedTask::kill() const { process_->send(SIGKILL); }

bool ForkedTask::follow(const std::function<void(const Fields&)>& hear) {
  exit_ = process_->poll();
  while (const auto message = channel_->receive()) {
    if (message->contains("result")) {
      result_ = message->at("result");
    } else {
      hear(*message);
    }
  }
  return exit_.has_value();
}

std::string ForkedTask::cause() const { return runner::cause_of_failure(last_words(), *exit_); }

bool ForkedTask::was_killed() const { return exit_->signal == SIGKILL || exit_->signal == SIGTERM; }

}  // namespace litebed::agent
