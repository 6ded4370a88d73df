#include "handlers/apps/exec/program.hpp"

#include <algorithm>
#include <csignal>

#include <fcntl.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

namespace litebed::exec {
namespace {

/// The descriptor of the control socket in the forked processes.
constexpr int kControl = 3;

int await_status(pid_t pid) {
  int status = 0;
  TEMP_FAILURE_RETRY(::waitpid(pid, &status, 0));
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

[[noreturn]] void exit_with_errno() {
  const int cause = errno;
  ::send(kControl, &cause, sizeof cause, MSG_NOSIGNAL);
  ::_exit(127);
}

/// Forks, and returns only in the child. The parent waits and exits with the child's status. If the parent is
/// killed, so is the child.
void continue_in_child() {
  const pid_t child = bare_fork();
  if (child < 0) exit_with_errno();
  if (child > 0) ::_exit(await_status(child));
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
}

/// In a forked process: enters the host, waits for the start signal on `control`, and executes the program.
[[noreturn]] void exec_in_host(const EndHost& host, int control, Streams streams, const WorkingFolder& folder,
                               char* const* arguments, char* const* variables) {
  const bool entered = host.enter();
  const int cause = errno;
  ::dup2(streams.output, STDOUT_FILENO);
  ::dup2(streams.errors, STDERR_FILENO);
  // Closed first, so that /dev/null has room even at the limit on open files.
  streams.input < 0 ? ::close(STDIN_FILENO) : ::dup2(streams.input, STDIN_FILENO);
  ::dup3(control, kControl, O_CLOEXEC);
  close_descriptors_above(kControl);
  if (streams.input < 0) ::open("/dev/null", O_RDONLY);
  for (int signal = 1; signal < SIGRTMIN; ++signal) std::signal(signal, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  errno = cause;
  if (!entered || ::unshare(CLONE_NEWPID | CLONE_NEWNS) != 0) exit_with_errno();
  // So that even absolute paths into the job's folder lead to the copy.
  if (folder.source != folder.path &&
      ::mount(folder.source.c_str(), folder.path.c_str(), nullptr, MS_BIND, nullptr) != 0)
    exit_with_errno();
  if (::chdir(folder.path.c_str()) != 0) exit_with_errno();
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::prctl(PR_SET_TIMERSLACK, 50'000);
  continue_in_child();  // PID 1 of the namespace, which treats signals specially and so is not the program
  ::mount("proc", "/proc", "proc", MS_NOSUID | MS_NODEV | MS_NOEXEC,
          nullptr);  // where that is not allowed, `ps` shows the host's
  continue_in_child();
  if (char word = 0; ::read(kControl, &word, 1) != 1) ::_exit(0);
  if (streams.are_terminal && (::setsid() < 0 || ::ioctl(STDIN_FILENO, TIOCSCTTY, 0) != 0)) exit_with_errno();
  ::execvpe(arguments[0], arguments, variables);
  exit_with_errno();
}

}  // namespace

Program::Program(const EndHost& host, std::vector<std::string> command, const WorkingFolder& folder,
                 Streams streams, std::vector<std::string> settings)
    : name_(command.front()) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  // litebed's own bundle sets the first two, and they would mislead another program.
  std::vector<std::string_view> left_out{"GCONV_PATH=", "LITEBED_LAUNCHER="};
  std::vector<char*> variables;
  for (std::string& setting : settings) {
    left_out.push_back(std::string_view(setting).substr(0, setting.find('=') + 1));
    variables.push_back(setting.data());
  }
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    if (std::ranges::none_of(left_out, [&](std::string_view name) { return text.starts_with(name); }))
      variables.push_back(*variable);
  }
  variables.push_back(nullptr);

  std::array<int, 2> ends{};
  checked(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "cannot make a socket pair");
  control_ = OwnedDescriptor(ends[0]);
  const OwnedDescriptor child_control(ends[1]);
  pid_ = checked(bare_fork(), "cannot start a process");
  if (pid_ == 0) exec_in_host(host, child_control.get(), streams, folder, arguments.data(), variables.data());
}

void Program::start() const { ::send(control_.get(), "", 1, MSG_NOSIGNAL); }

int Program::await_exit() {
  const int status = await_status(std::exchange(pid_, 0));
  if (int cause = 0; ::recv(control_.get(), &cause, sizeof cause, MSG_DONTWAIT) > 0)
    throw_system_error(cause, "cannot run " + name_);
  return status;
}

void Program::stop() {
  if (pid_ == 0) return;
  ::kill(pid_, SIGKILL);
  await_status(std::exchange(pid_, 0));
}

}  // namespace litebed::exec
