#include "runner/live/program_client.hpp"

#include <csignal>

#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "io/system/interruption.hpp"
#include "io/system/machine.hpp"
#include "runner/live/run_control.hpp"
#include "srouter/clock/clock_state.hpp"

namespace litebed::runner {
namespace {

using namespace std::chrono_literals;

/// While it exists, the terminal passes every key on as it is, so that the program's own terminal can act on
/// it.
class RawTerminal {
 public:
  RawTerminal() {
    ::tcgetattr(STDIN_FILENO, &before_);
    termios raw = before_;
    ::cfmakeraw(&raw);
    ::tcsetattr(STDIN_FILENO, TCSADRAIN, &raw);
  }
  RawTerminal(const RawTerminal&) = delete;
  RawTerminal& operator=(const RawTerminal&) = delete;
  ~RawTerminal() { ::tcsetattr(STDIN_FILENO, TCSADRAIN, &before_); }

 private:
  termios before_{};
};

WindowSize window_size() {
  winsize size{};
  ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
  return {size.ws_row, size.ws_col};
}

/// Reading or setting a terminal would stop a process that runs in its background.
bool is_in_background() {
  const pid_t foreground = ::tcgetpgrp(STDIN_FILENO);
  return foreground > 0 && foreground != ::getpgrp();
}

/// This end of one ProgramSession. It never blocks on a stream, so the program's lease is renewed even while
/// nobody reads its output.
class ProgramClient {
 public:
  ProgramClient(LiveJob& job, LiveJob::Run run) : job_(job), run_(std::move(run)) {}
  ProgramClient(const ProgramClient&) = delete;
  ProgramClient& operator=(const ProgramClient&) = delete;

  ~ProgramClient() {
    try {
      if (process_) job_.ask(run_.index, *process_, EndProgram{pump_.session});
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): its lease runs out
    }
  }

  void start(StartProgram request) {
    request.session = pump_.session;
    for (const Time deadline = srouter::local_time() + kProgramLease; srouter::local_time() < deadline;
         wait_and_look()) {
      for (const std::uint64_t process : run_.processes) {
        if (!std::holds_alternative<ProgramState>(ask_or_throw(job_, run_, process, request))) continue;
        process_ = process;
        return;
      }
    }
    throw std::runtime_error(fmt::format("run {} does not answer", run_.id));
  }

  int follow() {
    std::optional<int> status;
    for (Time pause = 1ms; !status || has_unwritten(); pause = std::min<Time>(pause + pause / 4, 40ms)) {
      if (!status && exchange(status)) pause = 500us;
      if (serve_streams(pause)) pause = 500us;
      if (io::interrupted()) throw std::runtime_error("interrupted");
      if (has_lost_reader_) return 128 + SIGPIPE;
    }
    return *status;
  }

 private:
  [[nodiscard]] bool has_unwritten() const { return !unwritten_[0].empty() || !unwritten_[1].empty(); }

  void wait_and_look() {
    pause_between_tries();
    run_ = refreshed(job_, run_);
    if (run_.phase != LiveJob::Phase::running ||
        (process_ && std::ranges::count(run_.processes, *process_) == 0 && !run_.processes.empty())) {
      process_.reset();
      throw std::runtime_error(fmt::format("run {} has ended", run_.id));
    }
  }

  /// Returns whether any bytes have moved. Output counts as received once it is written.
  bool exchange(std::optional<int>& status) {
    pump_.window = window_size();
    LiveReply reply = ask_or_throw(job_, run_, process_.value(), pump_);
    auto* state = std::get_if<ProgramState>(&reply);
    if (state == nullptr) return wait_and_look(), false;
    const std::uint64_t taken = state->input_taken - std::exchange(pump_.input_offset, state->input_taken);
    pump_.input.erase(0, taken);
    unwritten_ = std::move(state->output);
    status = state->status;
    return taken > 0 || has_unwritten();
  }

  /// Waits for input for at most `pause`. With output to write, it goes on for up to a second. Returns
  /// whether it has read anything.
  bool serve_streams(Time pause) {
    constexpr std::size_t kMostInput = 64 << 10;
    const Time deadline = srouter::local_time() + 1s;
    do {
      const bool reads = !pump_.input_ends && pump_.input.empty() && !is_in_background();
      std::array<pollfd, 3> streams{{{reads ? STDIN_FILENO : -1, POLLIN, 0},
                                     {unwritten_[0].empty() ? -1 : STDOUT_FILENO, POLLOUT, 0},
                                     {unwritten_[1].empty() ? -1 : STDERR_FILENO, POLLOUT, 0}}};
      const timespec longest{0, (has_unwritten() ? 100ms : pause).count()};
      if (::ppoll(streams.data(), streams.size(), &longest, nullptr) < 0) return false;
      for (std::size_t stream = 0; stream < unwritten_.size(); ++stream) {
        if (streams[stream + 1].revents != 0) write_some(stream, streams[stream + 1].fd);
      }
      if (streams[0].revents == 0) continue;
      pump_.input.resize(kMostInput);
      const ssize_t got = ::read(STDIN_FILENO, pump_.input.data(), kMostInput);
      pump_.input.resize(static_cast<std::size_t>(std::max<ssize_t>(got, 0)));
      pump_.input_ends = got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR);
      return true;
    } while (has_unwritten() && !has_lost_reader_ && srouter::local_time() < deadline);
    return false;
  }

  /// No more than a pipe that has room takes without blocking.
  void write_some(std::size_t stream, int descriptor) {
    std::string& bytes = unwritten_[stream];
    const ssize_t written = ::write(descriptor, bytes.data(), std::min<std::size_t>(bytes.size(), PIPE_BUF));
    if (written < 0 && (errno == EAGAIN || errno == EINTR)) return;
    if (written < 0 && errno != EPIPE) io::throw_errno("cannot write the program's output");
    has_lost_reader_ = written < 0;
    if (has_lost_reader_) return;
    bytes.erase(0, static_cast<std::size_t>(written));
    pump_.received[stream] += static_cast<std::size_t>(written);
  }

  LiveJob& job_;
  LiveJob::Run run_;
  std::optional<std::uint64_t> process_;
  PumpProgram pump_{io::random_id()};
  std::array<std::string, 2> unwritten_;
  bool has_lost_reader_ = false;
};

}  // namespace

int run_at_router(LiveJob& job, LiveJob::Run run, const std::string& router,
                  const std::vector<std::string>& command) {
  std::signal(SIGPIPE, SIG_IGN);
  const bool has_terminal =
      ::isatty(STDIN_FILENO) == 1 && ::isatty(STDOUT_FILENO) == 1 && !is_in_background();
  ProgramClient client(job, std::move(run));
  client.start({0, router, command, has_terminal ? std::optional(window_size()) : std::nullopt,
                io::environment("TERM")});
  std::optional<RawTerminal> raw;
  if (has_terminal) raw.emplace();
  return client.follow();
}

}  // namespace litebed::runner
