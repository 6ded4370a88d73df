// How a process that runs plugins reports why it ended, even if it crashed.
#pragma once

#include <functional>

#include "io/system/child_process.hpp"

namespace litebed::runner {

/// Installs handlers by which a crash, or a part's call of exit(), writes the running part's name and the
/// cause to `descriptor`, and ends the process with status 1.
void report_crashes_to(int descriptor);
/// Gives this thread a separate stack for signals, so that a stack overflow can be reported too. Call it in
/// every other thread that runs parts.
void guard_thread_stack();

/// Reports `message` as a crash would be, and ends the process with status 1. Any thread may call it.
[[noreturn]] void exit_with_error(const std::string& message);

/// For a child process: runs `body` and returns an exit status. An exception or a crash is described in
/// `error_file`.
int run_guarded(const Path& error_file, const std::function<void()>& body);
/// For the parent process: the reason why a child that used run_guarded() failed.
std::string cause_of_failure(const Path& error_file, const io::Exit& exit);

}  // namespace litebed::runner
