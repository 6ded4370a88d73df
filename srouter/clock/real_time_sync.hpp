#pragma once

#include "srouter/clock/clock_estimate.hpp"
#include "srouter/clock/clock_state.hpp"
#include "srouter/clock/exchange.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {

/// The protocol between partitions under the real clock: it carries packets, synchronizes their clocks, and
/// detects the end of the run. The first partition's clock is the reference, and it decides on the start and
/// the end.
///
/// The first partition collects every partition's counts of work and packets in rounds. If all that a round
/// shows as begun had already ended in the round before, nothing is in flight (Mattern's four-counter
/// method).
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
  /// Handles the messages that have come, and sends those that are due. `duration_passed` is by this host's
  /// clock.
  void poll(Time elapsed, bool duration_passed);
  /// The elapsed time at which poll() has something to send.
  [[nodiscard]] Time next_send() const { return next_send_; }
  /// False once the run has ended or is to pause.
  [[nodiscard]] bool is_running() const { return !final_ && !pausing_; }
  /// Completes the pause, or at the run's end gathers the statistics. The outcome is in the ClockState.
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
  /// The sum of the statistics that have come, and their number.
  std::optional<RunStatistics> theirs_;
  std::size_t statistics_received_ = 0;
};

}  // namespace litebed::srouter
