#include "runner/crash_report.hpp"

#include <array>
#include <csignal>
#include <cstring>

#include <unistd.h>

#include "io/system/process.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::runner {
namespace {

int report_descriptor = STDERR_FILENO;
/// By signal. They are made beforehand, since a signal handler must not allocate, and they outlast exit().
std::array<std::array<char, 80>, NSIG> crash_texts{};

/// Safe in a signal handler.
void write_report_text(const char* text) {
  [[maybe_unused]] const ssize_t written = ::write(report_descriptor, text, std::strlen(text));
}

void on_crash(int signal) {
  srouter::active_part.describe(write_report_text);
  write_report_text(crash_texts[static_cast<std::size_t>(signal)].data());
  ::_exit(1);
}

void on_exit_call() {
  if (srouter::active_part.part() == nullptr) return;
  srouter::active_part.describe(write_report_text);
  write_report_text(" called exit()\n");
  std::fflush(nullptr);
  ::_exit(1);
}

}  // namespace

void guard_thread_stack() {
  stack_t current{};
  if (::sigaltstack(nullptr, &current) == 0 && (current.ss_flags & SS_DISABLE) == 0) return;
  thread_local std::vector<char> signal_stack(1 << 16);
  const stack_t stack{.ss_sp = signal_stack.data(), .ss_flags = 0, .ss_size = signal_stack.size()};
  ::sigaltstack(&stack, nullptr);
}

void report_crashes_to(int descriptor) {
  report_descriptor = descriptor;
  guard_thread_stack();
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGABRT, SIGFPE, SIGILL, SIGBUS, SIGTRAP}) {
    auto& text = crash_texts[static_cast<std::size_t>(signal)];
    (" crashed with " + io::describe_signal(signal) + "\n").copy(text.data(), text.size() - 1);
    ::sigaction(signal, &action, nullptr);
  }
  std::atexit(on_exit_call);
}

void exit_with_error(const std::string& message) {
  write_report_text(message.c_str());
  ::_exit(1);
}

int run_guarded(const Path& error_file, const std::function<void()>& body) {
  try {
    // What a plugin printed before a crash belongs in the log.
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    report_crashes_to(::dup(io::File(error_file, io::File::Mode::replace).descriptor()));
    body();
    return 0;
  } catch (const std::bad_alloc&) {
    write_report_text("the run ran out of memory");
  } catch (const std::exception& error) {
    write_report_text(error.what());
  }
  return 1;
}

std::string cause_of_failure(const Path& error_file, const io::Exit& exit) {
  std::string message = std::filesystem::exists(error_file) ? io::read_file(error_file) : "";
  if (message.ends_with('\n')) message.pop_back();
  if (!message.empty()) return message;
  return "the worker " + exit.describe() +
         (exit.signal == SIGKILL ? ", as happens when memory runs out" : " before the run ended");
}

}  // namespace litebed::runner
