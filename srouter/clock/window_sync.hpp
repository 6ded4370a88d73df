#pragma once

#include <deque>

#include "srouter/clock/exchange.hpp"
#include "srouter/clock/partition_graph.hpp"
#include "srouter/partition/partition.hpp"

namespace litebed::srouter {

/// The protocol between partitions under the virtual clock, a form of Chandy, Misra and Bryant's null
/// messages. Before each window, a partition sends one message to each of its neighbors, and waits for
/// theirs. No packet ever arrives that is due before safe_until().
///
/// A message has the packets for that neighbor, and a promise: the earliest time at which a later packet can
/// be due. The promise leaves out answers to packets that the neighbor has yet to deliver, since the neighbor
/// knows best when it sends. So two partitions without traffic between them do not hold each other back.
///
/// The messages along a spanning tree also carry a survey, which sums all partitions' progress at the start
/// of one window. It takes as many windows as the tree's diameter, and then the next one begins. Its result
/// lets all skip idle time, and pause or end after the same window.
class WindowSync {
 public:
  /// One partition's answer to a survey, or the sum of several.
  struct Survey {
    /// Its `next_due` covers the packets under way too.
    PartitionProgress progress;
    /// The least time at which a partition has to stop for a termination check.
    Time next_check = kNever;

    Survey& operator+=(const Survey& other) {
      progress += other.progress;
      next_check = std::min(next_check, other.next_check);
      return *this;
    }
  };

  WindowSync(Partition& partition, Exchange& exchange);

  [[nodiscard]] bool is_surveying() const { return windows_left_ > 0; }
  /// Call it whenever no survey is under way, straight before synchronize().
  void begin_survey(Survey own);
  /// Swaps messages with the neighbors. Returns the survey's result if that is now complete.
  std::optional<Survey> synchronize();

  /// It falls when the partition exports a packet, since that may be answered.
  [[nodiscard]] Time safe_until() const;
  /// No packet that the partition sends is due sooner than this after the event that sent it.
  [[nodiscard]] Time lookahead() const { return lookahead_; }
  [[nodiscard]] std::size_t neighbors() const { return channels_.size(); }

  /// The first partition gets the sum of all statistics, and the others nothing.
  std::optional<RunStatistics> gather(RunStatistics statistics);

 private:
  struct Channel {
    PartitionNeighbor neighbor;
    /// The neighbor's last promise.
    Time promised{};
    /// Of the last batch sent, which that promise does not cover.
    Time earliest_sent = kNever;
    /// The survey's sum so far over the tree's branch behind this neighbor.
    Survey branch{};
  };

  /// When a packet from this neighbor can be due at the earliest.
  [[nodiscard]] Time next_arrival(const Channel& channel) const;
  [[nodiscard]] Survey survey_without(const Channel* left_out) const;
  void send_to_neighbors();
  std::string receive_from(PartitionId peer);

  Partition& partition_;
  Exchange& exchange_;
  std::vector<Channel> channels_;
  Time lookahead_ = kNever;
  /// No partition has an event before this time, by the last survey.
  Time earliest_anywhere_{};
  Survey own_answer_;
  std::size_t survey_windows_ = 1;
  std::size_t windows_left_ = 0;
  /// By partition: messages that came while another's was awaited.
  std::vector<std::deque<std::string>> early_;
};

}  // namespace litebed::srouter
