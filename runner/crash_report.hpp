// How a process that runs plugins tells why it ended, even if that was a crash.
#pragma once

#include <functional>

#include "io/system/child_process.hpp"

namespace litebed::runner {

/// From here on, a crash writes the running part and the signal to `descriptor`, and exits with status 1.
void report_crashes_to(int descriptor);
/// Lets the report survive an overflow of this thread's stack too. Call it in each further thread.
void guard_thread_stack();

/// Ends the process as a crash would, from any thread.
[[noreturn]] void exit_with_error(const std::string& message);

/// For the child: runs `body` and returns an exit status. What goes wrong is written to `last_words`.
int run_guarded(const Path& error_file, const std::function<void()>& body);
/// For the parent: why a child that used run_guarded() failed.
std::string cause_of_failure(const Path& error_file, const io::Exit& exit);

}  // namespace litebed::runner
