#pragma once

#include "srouter/clock/clock_estimate.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/engine/partition.hpp"

namespace litebed::srouter {

/// This host's monotonic clock.
inline Time local_time() { return std::chrono::steady_clock::now().time_since_epoch(); }

/// All that partitions say to each other under the real clock: packets, what time it is, and whether the
/// run is over. The first partition's clock is the reference, and it decides on the start and the end.
///
/// It polls every partition's counts in rounds. Something that two rounds in a row show to be over is
/// over, wherever packets were in between (Mattern's four-counter method).
class Conference {
 public:
  Conference(Partition& partition, Exchange& exchange);

  /// Measures clocks and delays, and returns when all partitions know the start.
  void open();
  /// Wall time since the start, on the reference clock.
  [[nodiscard]] Time elapsed() const {
    const Time local = local_time();
    return local + clock_.offset_at(local) - start_;
  }

  void send_batch(PartitionId to);
  /// Reads the letters that have come, and writes those that are due. `duration_passed` is by this host's
  /// clock.
  void attend(Time elapsed, bool duration_passed);
  /// The elapsed time at which attend() has something to write.
  [[nodiscard]] Time next_duty() const { return next_duty_; }
  [[nodiscard]] bool over() const { return final_.has_value(); }

  /// The first partition returns the whole run's tally.
  std::optional<Tally> close(Histogram lateness);

 private:
  enum class Topic : std::uint8_t {
    packets,
    echo,
    echo_reply,
    ready,
    start,
    poll,
    progress,
    drain,
    over,
    tally
  };

  void read(const Letter& letter);
  Time measure_delay_to(PartitionId peer);
  void broadcast(const std::string& bytes);
  void start_round();
  void judge_round();

  Partition& partition_;
  Exchange& exchange_;
  const bool first_;
  const std::size_t peers_;

  ClockEstimate clock_;
  std::size_t echoes_ = 0;
  std::optional<Time> last_round_trip_;
  std::vector<Time> host_delays_;
  std::size_t ready_ = 0;
  bool started_ = false;
  Time start_{};
  Time next_duty_{};

  bool duration_passed_ = false;
  std::size_t awaited_ = 0;
  Progress round_;
  std::optional<Progress> last_round_;
  bool draining_ = false;
  std::optional<Progress> final_;
  std::vector<Tally> tallies_;
};

}  // namespace litebed::srouter
