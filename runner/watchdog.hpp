#pragma once

#include <condition_variable>
#include <thread>

#include "runner/recorder.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::runner {

/// Finds a part that never lets the emulated clock advance, by looping or by timers and packets without
/// delay.
///
/// It samples the thread that made it, for as long as it exists. Time counts from a sample inside a part, so
/// waiting for the real clock or for other partitions is no standstill, and neither is a stopped process.
class Watchdog {
 public:
  /// Past `timeout`, it ends the process with the part's name. Without one it warns.
  Watchdog(std::optional<Time> timeout, Recorder& recorder);

 private:
  void watch(const std::stop_token& stop);

  std::optional<Time> timeout_;
  Recorder& recorder_;
  const srouter::ActivePart& watched_ = srouter::active_part;
  std::jthread thread_;
};

}  // namespace litebed::runner
