#include "io/system/child_process.hpp"

#include <array>
#include <csignal>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/system/process.hpp"

namespace litebed::io {
namespace {

constexpr int kCannotStart = 127;

/// Forks, and sets up the child's signals, folder and standard streams. Returns the child's id in the parent,
/// and 0 in the child. The child makes only async-signal-safe calls here, because the parent may have
/// threads.
pid_t fork_and_redirect(const ChildProcess::Options& options) {
  const File output(options.output, File::Mode::append);
  const File errors(options.errors.empty() ? options.output : options.errors, File::Mode::append);
  const File dev_null("/dev/null", File::Mode::read);
  const pid_t parent = ::getpid();
  std::fflush(nullptr);
  const pid_t child = ::fork();
  if (child < 0) throw_errno("cannot start a process");
  if (child > 0) return child;

  ::setpgid(0, 0);
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGCHLD, SIGPIPE}) std::signal(signal, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  const bool ready =
      ::getppid() == parent && (options.folder.empty() || ::chdir(options.folder.c_str()) == 0) &&
      ::dup2(options.input < 0 ? dev_null.descriptor() : options.input, STDIN_FILENO) >= 0 &&
      ::dup2(output.descriptor(), STDOUT_FILENO) >= 0 && ::dup2(errors.descriptor(), STDERR_FILENO) >= 0;
  if (!ready) ::_exit(kCannotStart);
  return 0;
}

}  // namespace

std::string Exit::describe() const {
  if (signal == 0) return fmt::format("exited with status {}", code);
  return "was ended by " + describe_signal(signal);
}

ChildProcess ChildProcess::start(const std::vector<std::string>& command, const Options& options) {
  std::vector<std::string> assignments;
  for (const auto& [name, value] : options.variables.value_or(Variables{}))
    assignments.emplace_back(name).append("=").append(value);
  const std::vector<char*> arguments = null_terminated(command);
  const std::vector<char*> variables = null_terminated(assignments);
  // A successful exec closes this pipe. After a failed one, the child sends errno through it.
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("cannot make a pipe");
  const Descriptor error_reader(ends[0]);
  Descriptor error_writer(ends[1]);

  const pid_t pid = fork_and_redirect(options);
  if (pid == 0) {
    constexpr int kErrorPipe = 3;
    ::dup3(error_writer.get(), kErrorPipe, O_CLOEXEC);
    close_descriptors_from(kErrorPipe + 1);
    std::signal(SIGXFSZ, SIG_DFL);
    if (const Descriptor terminal(::open("/dev/tty", O_RDONLY | O_NONBLOCK)); terminal.get() >= 0)
      ::ioctl(terminal.get(), TIOCNOTTY);
    ::execvpe(arguments[0], arguments.data(), options.variables ? variables.data() : environ);
    const int cause = errno;
    ::_exit(::write(kErrorPipe, &cause, sizeof cause) < 0 ? 1 : kCannotStart);
  }
  ChildProcess child(pid);
  error_writer = {};
  int cause = 0;
  if (TEMP_FAILURE_RETRY(::read(error_reader.get(), &cause, sizeof cause)) > 0) {
    throw std::system_error(cause, std::generic_category(), "cannot run " + command.front());
  }
  return child;
}

ChildProcess ChildProcess::fork(const std::function<int()>& body, const Options& options) {
  if (const pid_t pid = fork_and_redirect(options); pid != 0) return ChildProcess(pid);
  // An exception must not unwind the child's stack, which would run the destructors of the parent's objects.
  const int code = [&]() noexcept { return body(); }();
  std::fflush(nullptr);
  ::_exit(code);
}

ChildProcess::~ChildProcess() {
  if (pid_ == 0) return;
  send(SIGKILL);
  reap(true);
}

void ChildProcess::send(int signal) const {
  if (!exit_ && ::kill(-pid_, signal) != 0) ::kill(pid_, signal);
}

std::optional<Exit> ChildProcess::reap(bool block) noexcept {
  int status = 0;
  if (!exit_ && TEMP_FAILURE_RETRY(::waitpid(pid_, &status, block ? 0 : WNOHANG)) == pid_) {
    exit_ = WIFSIGNALED(status) ? Exit{.signal = WTERMSIG(status)} : Exit{.code = WEXITSTATUS(status)};
  }
  return exit_;
}

}  // namespace litebed::io
