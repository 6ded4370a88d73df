// Lets a program finish its work in an orderly way after Ctrl-C.
#pragma once

#include <chrono>
#include <vector>

namespace litebed::io {

/// After this call, SIGINT (Ctrl-C), SIGTERM and SIGHUP make interrupted() true instead of ending the
/// process.
void catch_interruptions();
bool interrupted();

/// Sleeps for at most `longest`. After catch_interruptions(), it wakes when one of those signals arrives or a
/// child process ends. It also wakes when one of the descriptors is readable.
void interruptible_sleep(std::chrono::nanoseconds longest, std::vector<int> descriptors = {});

}  // namespace litebed::io
