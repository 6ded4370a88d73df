#include "runner/crash_report.hpp"

#include <csignal>
#include <cstring>

#include <unistd.h>

#include "srouter/engine/active_part.hpp"

namespace litebed::runner {
namespace {

int report_descriptor = STDERR_FILENO;

void say(const char* text) {
  [[maybe_unused]] const ssize_t written = ::write(report_descriptor, text, std::strlen(text));
}

void on_crash(int signal) {
  srouter::active_part.describe(say);
  for (const char* piece : {" crashed with SIG", ::sigabbrev_np(signal), " (", ::sigdescr_np(signal), ")\n"})
    say(piece);
  ::_exit(1);
}

void on_exit_call() {
  if (srouter::active_part.part() == nullptr) return;
  srouter::active_part.describe(say);
  say(" called exit()\n");
  std::fflush(nullptr);
  ::_exit(1);
}

}  // namespace

void guard_thread_stack() {
  stack_t current{};
  if (::sigaltstack(nullptr, &current) == 0 && (current.ss_flags & SS_DISABLE) == 0) return;
  thread_local std::vector<char> spare(1 << 16);
  const stack_t stack{.ss_sp = spare.data(), .ss_flags = 0, .ss_size = spare.size()};
  ::sigaltstack(&stack, nullptr);
}

void report_crashes_to(int descriptor) {
  report_descriptor = descriptor;
  guard_thread_stack();
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : {SIGSEGV, SIGABRT, SIGFPE, SIGILL, SIGBUS, SIGTRAP})
    ::sigaction(signal, &action, nullptr);
  std::atexit(on_exit_call);
}

void die_with(const std::string& last_words) {
  say(last_words.c_str());
  ::_exit(1);
}

int run_guarded(const Path& last_words, const std::function<void()>& body) {
  try {
    // What a plugin printed before a crash belongs in the log.
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    report_crashes_to(::dup(io::File(last_words, io::File::Mode::replace).descriptor()));
    body();
    return 0;
  } catch (const std::bad_alloc&) {
    say("the run ran out of memory");
  } catch (const std::exception& error) {
    say(error.what());
  }
  return 1;
}

std::string cause_of_failure(const Path& last_words, const io::Exit& exit) {
  std::string words = std::filesystem::exists(last_words) ? io::read_file(last_words) : "";
  if (words.ends_with('\n')) words.pop_back();
  if (!words.empty()) return words;
  return "the worker " + exit.describe() +
         (exit.signal == SIGKILL ? ", as happens when memory runs out" : " before the run ended");
}

}  // namespace litebed::runner
