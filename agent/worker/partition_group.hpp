#pragma once

#include <deque>
#include <functional>
#include <set>

#include "agent/protocol/channel.hpp"
#include "agent/worker/mesh.hpp"
#include "srouter/clock/exchange.hpp"

namespace litebed::agent {

/// The seats that have a run's partitions, as one of them sees it: their letters, and changes of seat.
///
/// A newcomer tells the first partition when it is connected to all. That one pauses the run and names the
/// move. The partition's seat sends its state to the newcomer, and tells everyone who has the partition now.
class PartitionGroup final : public srouter::Exchange {
 public:
  static constexpr Time kPatience = std::chrono::seconds(30);

  /// `owners` has the seat of each partition. Changes to the roster come over `channel`.
  PartitionGroup(Mesh& mesh, Channel& channel, const StartInstance& order, srouter::PartitionId partition,
                 std::vector<leader::RandomId> owners);

  /// The start barrier: returns when there is a connection to every owner, or throws and names those missing.
  void assemble(Time patience = kPatience);

  struct ReceivedPartition {
    std::string state;
    Time paused_at;
  };
  /// For a newcomer, after assemble().
  ReceivedPartition await_partition();

  /// When the run has paused. `save` is called if this partition is to move, and gives nothing if it cannot.
  /// Returns the seat that has this partition afterwards.
  leader::RandomId settle_move(const std::function<std::optional<std::string>()>& save);
  /// Tells a newcomer why it does not get the partition. Call it from `save`.
  void set_refusal(std::string reason) { refusal_ = std::move(reason); }
  /// Returns when the others have all that this seat has sent.
  void leave();

  class Declined : public std::runtime_error {
   public:
    using runtime_error::runtime_error;
  };

  [[nodiscard]] srouter::PartitionId self() const override { return partition_; }
  [[nodiscard]] srouter::PartitionId partitions() const override {
    return static_cast<srouter::PartitionId>(owners_.size());
  }
  void send(srouter::PartitionId to, std::string bytes) override;
  std::optional<srouter::PartitionMessage> receive() override;
  std::vector<int> wait(Time longest, std::span<const int> descriptors) override;
  bool pause_wanted() override;

 private:
  using Kind = Mesh::Kind;
  struct Move {
    leader::RandomId seat = 0;
    std::uint64_t partition = 0;
  };

  /// Reads one message from the mesh; false if there is none.
  bool listen();
  /// Now and then: follows the roster, and finds out whether quiet peers are still connected.
  void keep_house();
  Mesh::Message await(Kind kind);
  void tell(leader::RandomId seat, Kind kind, std::string_view bytes = {});
  [[nodiscard]] const Peer* colleague(leader::RandomId seat) const;
  [[nodiscard]] std::string host_of(leader::RandomId seat) const;
  [[nodiscard]] std::vector<leader::RandomId> others() const;

  Mesh& mesh_;
  Channel& channel_;
  leader::RandomId seat_;
  PeerList roster_;
  srouter::PartitionId partition_;
  std::vector<leader::RandomId> owners_;
  std::uint32_t epoch_ = 0;
  std::deque<Mesh::Message> letters_;
  /// From seats that have already gone on after a pause.
  std::deque<Mesh::Message> early_letters_;
  std::deque<Mesh::Message> notes_;
  std::deque<Move> candidates_;
  std::set<leader::RandomId> departed_;
  std::string refusal_;
  Time next_housekeeping_{};
  Time next_ping_ = kNever;
};

}  // namespace litebed::agent
