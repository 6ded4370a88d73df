#include "srouter/clock/virtual_clock.hpp"

#include <algorithm>
#include <deque>

namespace litebed::srouter {
namespace {

/// The end of the work is checked only at these times, which do not depend on the placement. They are less
/// than 1% apart, or a microsecond.
Time termination_check_after(Time time) {
  const auto now = static_cast<std::uint64_t>(time.count());
  const std::uint64_t step = std::max<std::uint64_t>(1024, std::bit_floor(now) >> 7);
  return Time((now | (step - 1)) + 1);
}

/// The protocol between partitions under the virtual clock. After each window, every partition sends every
/// other one message, with its progress and its packets, and waits for theirs. So all compute the same next
/// window.
class WindowSync {
 public:
  WindowSync(Partition& partition, Exchange& exchange)
      : partition_(partition), exchange_(exchange), early_(exchange.partitions()) {
    for (PartitionId peer = 0; peer < exchange.partitions(); ++peer) {
      if (peer != exchange.self()) peers_.push_back(peer);
    }
  }

  /// The least delay of any link between two partitions.
  Time agree_on_lookahead() {
    const std::vector<Time> delays = partition_.boundary().least_delays();
    Time least = *std::min_element(delays.begin(), delays.end());
    for (const PartitionId peer : peers_) exchange_.send(peer, pack(least));
    for (const PartitionId peer : peers_) {
      Time theirs{};
      unpack(receive_from(peer), theirs);
      least = std::min(least, theirs);
    }
    if (least == Time::zero())
      throw std::logic_error("the virtual clock cannot cut a link that has no delay");
    return least;
  }

  /// Swaps packets with every peer, and returns the progress of all.
  PartitionProgress synchronize(bool may_pause = true) {
    PartitionBoundary& boundary = partition_.boundary();
    PartitionProgress all = partition_.progress();
    all.pausing = may_pause && exchange_.self() == 0 && exchange_.pause_wanted() ? 1 : 0;
    for (const PartitionId peer : peers_)
      all.next_due = std::min(all.next_due, boundary.batch_for(peer).earliest_due);
    if (all.next_due >= partition_.scenario().duration) all.next_due = kNever;
    for (const PartitionId peer : peers_) {
      exchange_.send(peer, pack(all).append(boundary.batch_for(peer).bytes));
      boundary.clear_batch(peer);
    }
    for (const PartitionId peer : peers_) {
      const std::string message = receive_from(peer);
      PartitionProgress theirs;
      unpack(message, theirs);
      all += theirs;
      boundary.import_batch(std::string_view(message).substr(sizeof theirs));
    }
    return all;
  }

  std::optional<RunStatistics> gather(RunStatistics statistics) {
    if (exchange_.self() != 0) {
      exchange_.send(0, pack(std::move(statistics)));
      return std::nullopt;
    }
    for (const PartitionId peer : peers_) {
      RunStatistics theirs;
      unpack(receive_from(peer), theirs);
      statistics.merge(std::move(theirs));
    }
    return statistics;
  }

 private:
  std::string receive_from(PartitionId peer) {
    while (early_[peer].empty()) {
      PartitionMessage message = exchange_.await_message();
      early_.at(message.from).push_back(std::move(message.bytes));
    }
    std::string bytes = std::move(early_[peer].front());
    early_[peer].pop_front();
    return bytes;
  }

  Partition& partition_;
  Exchange& exchange_;
  std::vector<PartitionId> peers_;
  std::vector<std::deque<std::string>> early_;
};

}  // namespace

void run_on_virtual_clock(Partition& partition, Exchange& exchange, ClockState& state) {
  WindowSync sync(partition, exchange);
  const Time lookahead = sync.agree_on_lookahead();
  Time& next_check = state.mark;
  PartitionProgress all = sync.synchronize(false);
  state.resume(local_time(), all.latest);
  for (; all.pausing == 0 && all.next_due != kNever; all = sync.synchronize()) {
    if (all.next_due >= next_check) {
      if (!state.draining && all.opened == all.closed) {
        state.draining = true;
        partition.stop_background();
        continue;
      }
      next_check = termination_check_after(all.next_due);
    }
    partition.run_before(all.next_due + std::min(lookahead, next_check - all.next_due));
  }
  if (all.pausing > 0) return;
  // Once more, so that the last packets count as imported.
  RunStatistics statistics = partition.finish(sync.synchronize(false));
  statistics.migrations = state.migrations;
  state.statistics = sync.gather(std::move(statistics));
  state.ended = true;
}

}  // namespace litebed::srouter
