#pragma once

#include "srouter/clock/clock_estimate.hpp"
#include "srouter/clock/clock_state.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {

/// All that partitions say to each other under the real clock: packets, what time it is, and whether the
/// run is over. The first partition's clock is the reference, and it decides on the start and the end.
///
/// It polls every partition's counts in rounds. Something that two rounds in a row show to be over is
/// over, wherever packets were in between (Mattern's four-counter method).
class RealTimeSync {
 public:
  RealTimeSync(Partition& partition, Exchange& exchange, ClockState& state);

  /// Measures clocks and delays, and returns when all partitions know the start. The result is the local
  /// time at which the run begins, or goes on.
  Time open();
  /// Wall time since the start, on the reference clock.
  [[nodiscard]] Time elapsed() const {
    const Time local = local_time();
    return local + clock_.offset_at(local) - start_;
  }

  void send_batch(PartitionId to);
  /// Reads the messages that have come, and writes those that are due. `duration_passed` is by this host's
  /// clock.
  void poll(Time elapsed, bool duration_passed);
  /// The elapsed time at which poll() has something to write.
  [[nodiscard]] Time next_send() const { return next_send_; }
  /// False once the run has ended or is to pause.
  [[nodiscard]] bool is_running() const { return !final_ && !pausing_; }
  /// Settles what is under way, and leaves the rest in the clock's state.
  void close();

 private:
  enum class MessageType : std::uint8_t {
    packets,
    echo,
    echo_reply,
    ready,
    start,
    poll,
    progress,
    drain,
    over,
    statistics,
    paused
  };

  void read(const PartitionMessage& message);
  Time measure_delay_to(PartitionId peer);
  void broadcast(const std::string& bytes);
  void start_round();
  void evaluate_round();
  void pause();
  void add_statistics(std::string_view body);

  Partition& partition_;
  Exchange& exchange_;
  ClockState& state_;
  const bool first_;
  const std::size_t peers_;

  ClockEstimate clock_;
  std::size_t echoes_ = 0;
  std::optional<Time> last_round_trip_;
  std::vector<Time> host_delays_;
  std::size_t ready_ = 0;
  bool started_ = false;
  Time start_{};
  Time next_send_{};

  bool duration_passed_ = false;
  std::size_t awaited_ = 0;
  PartitionProgress round_;
  std::optional<PartitionProgress> last_round_;
  bool pausing_ = false;
  std::size_t paused_ = 0;
  std::optional<PartitionProgress> final_;
  /// The sum of the tallies that have come, and their number.
  std::optional<RunStatistics> theirs_;
  std::size_t statistics_received_ = 0;
};

}  // namespace litebed::srouter
