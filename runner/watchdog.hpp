#pragma once

#include <condition_variable>
#include <thread>

#include "runner/recorder.hpp"
#include "srouter/engine/active_part.hpp"

namespace litebed::runner {

/// Detects a part that never lets the emulated clock advance: it loops, or keeps causing timers and packets
/// without delay.
///
/// For as long as it exists, its own thread samples the thread that created it. A stall is counted in
/// samples, starting from one taken inside a part. So waiting for the real clock or for other partitions is
/// no stall, and neither is a suspended process.
class Watchdog {
 public:
  /// After a stall of `timeout`, it ends the process and names the part. Without a timeout, it warns once,
  /// after 10 s.
  Watchdog(std::optional<Time> timeout, Recorder& recorder);

 private:
  void watch(const std::stop_token& stop);

  std::optional<Time> timeout_;
  Recorder& recorder_;
  const srouter::ActivePart& watched_ = srouter::active_part;
  std::jthread thread_;
};

}  // namespace litebed::runner
