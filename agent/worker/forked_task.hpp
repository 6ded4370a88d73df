#pragma once

#include <functional>

#include "agent/protocol/channel.hpp"
#include "io/system/child_process.hpp"

namespace litebed::agent {

/// A piece of a worker's work, in a fork of the worker: it shares the job's inputs, and can crash alone.
/// It tells its result and its last words without the disk, which may be full.
class ForkedTask {
 public:
  ForkedTask(const std::function<Fields(Channel&)>& body, const Path& output);

  [[nodiscard]] pid_t pid() const { return process_->pid(); }
  Channel& channel() { return *channel_; }
  void kill() const;

  /// Passes what it has said meanwhile to `hear`, and returns whether it has ended.
  bool follow(const std::function<void(const Fields&)>& hear);
  /// What `body` returned, if it got so far.
  [[nodiscard]] const std::optional<Fields>& result() const { return result_; }
  /// Without a result: why.
  [[nodiscard]] std::string cause() const;
  /// Without a result: whether it was ended from outside.
  [[nodiscard]] bool was_killed() const;

 private:
  [[nodiscard]] Path last_words() const;

  io::Descriptor memory_file_;
  std::optional<Channel> channel_;
  std::optional<io::ChildProcess> process_;
  std::optional<io::Exit> exit_;
  std::optional<Fields> result_;
};

}  // namespace litebed::agent
