#include "io/system/interruption.hpp"

#include <array>
#include <atomic>
#include <csignal>

#include <fcntl.h>
#include <unistd.h>

#include "io/system/files.hpp"

namespace litebed::io {
namespace {

std::atomic<bool> was_interrupted = false;
/// The signal handler writes a byte here, so that a signal just before a sleep still ends that sleep.
std::array<int, 2> signal_pipe{-1, -1};

void on_signal(int signal) {
  const int saved = errno;
  if (signal != SIGCHLD) was_interrupted = true;
  [[maybe_unused]] const ssize_t written = ::write(signal_pipe[1], "", 1);  // a full pipe wakes it too
  errno = saved;
}

}  // namespace

void catch_interruptions() {
  if (signal_pipe[0] >= 0) return;
  if (::pipe2(signal_pipe.data(), O_CLOEXEC | O_NONBLOCK) != 0) throw_errno("cannot make a pipe");
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGCHLD}) {
    // Under nohup the user has asked that a hang-up change nothing.
    if (std::signal(signal, on_signal) == SIG_IGN && signal == SIGHUP) std::signal(signal, SIG_IGN);
  }
}

bool interrupted() { return was_interrupted; }

void interruptible_sleep(std::chrono::nanoseconds longest, std::vector<int> descriptors) {
  descriptors.push_back(signal_pipe[0]);
  if (std::vector<int> ready = await_input(descriptors, longest); std::erase(ready, signal_pipe[0]) == 0)
    return;
  std::array<char, 256> bytes;
  [[maybe_unused]] const ssize_t drained = ::read(signal_pipe[0], bytes.data(), bytes.size());
}

}  // namespace litebed::io
