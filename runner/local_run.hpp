#pragma once

#include "runner/recorder.hpp"

namespace litebed::runner {

struct LiveRun;

/// Where and how one run executes on this machine.
struct LocalRun {
  Path folder;
  std::string host;
  std::size_t threads = 1;
  bool threads_stated = false;
};

/// Executes the run in this process, and writes its files. It goes on from the checkpoint in the run's
/// folder, if there is one; if that is of no use, it starts afresh with a notice.
void execute_here(LiveRun& live, const LocalRun& run, RunProgress& progress);

}  // namespace litebed::runner
