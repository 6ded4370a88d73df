#pragma once

#include <chrono>

namespace litebed::io {

/// From here on, Ctrl-C, SIGTERM and SIGHUP do not end the process but make interrupted() true.
void catch_interruptions();
bool interrupted();

/// Sleeps, but not past a signal or the end of a child process.
void interruptible_sleep(std::chrono::nanoseconds longest);

}  // namespace litebed::io
