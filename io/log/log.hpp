// The log of a long-running process. It goes to standard error, with control characters escaped.
#pragma once

#include <string>

namespace litebed::io {

void log_info(const std::string& text);
/// Rate-limited, so that a repeated fault cannot fill the disk: within ten seconds, each text is logged only
/// once, and at most 100 different texts are.
void log_warning(const std::string& text);

/// From now on nothing is logged. It is for simulations, whose faults would fill the terminal.
void silence_log();

/// While one exists, a thread writes the log, so that no caller waits for the disk. If that thread falls far
/// behind, the oldest lines are dropped. Make and destroy it while no other thread logs.
class BackgroundLog {
 public:
  BackgroundLog();
  BackgroundLog(const BackgroundLog&) = delete;
  BackgroundLog& operator=(const BackgroundLog&) = delete;
  /// Returns when all lines are written.
  ~BackgroundLog();
};

}  // namespace litebed::io
