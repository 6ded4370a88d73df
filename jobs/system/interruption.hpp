#pragma once

#include <litebed/units.hpp>

namespace litebed::jobs {

/// From here on, Ctrl-C, SIGTERM and SIGHUP do not end the process but make interrupted() true.
void catch_interruptions();
bool interrupted();

/// Sleeps, but not past a signal or the end of a child process.
void nap(Time longest);

}  // namespace litebed::jobs
