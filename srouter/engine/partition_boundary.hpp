#pragma once

#include <string>

#include "srouter/events/event_scheduler.hpp"
#include "srouter/network/scenario.hpp"

namespace litebed::srouter {

/// Knows which routers are in this partition. It serializes packets for the other partitions into one batch
/// each, and turns their batches back into events. A packet keeps its due time and its order, so crossing a
/// boundary changes no result. A clock sends the batches.
class PartitionBoundary {
 public:
  struct Batch {
    std::string bytes;
    Time earliest_due = kNever;
  };

  PartitionBoundary(const Scenario& scenario, EventScheduler& scheduler, const Placement& placement,
                    PartitionId self, PartitionId partitions);

  [[nodiscard]] bool is_local(RouterId router) const { return alone_ || placement_[router] == self_; }
  [[nodiscard]] const Placement& placement() const { return placement_; }

  /// The placement has got a further partition. All batches must have been sent.
  void add_partition() {
    batches_.emplace_back();
    alone_ = false;
  }

  /// Takes a packet whose arrival event has been prepared.
  void export_packet(PacketEvent* packet);
  void import_batch(std::string_view bytes);

  [[nodiscard]] const Batch& batch_for(PartitionId partition) const { return batches_[partition]; }
  void clear_batch(PartitionId partition) {
    batches_[partition].bytes.clear();
    batches_[partition].earliest_due = kNever;
  }

  /// For each partition, the least delay of a link from here to there; kNever if there is no link.
  [[nodiscard]] std::vector<Time> least_delays() const;

  [[nodiscard]] std::uint64_t exported() const { return exported_; }
  [[nodiscard]] std::uint64_t imported() const { return imported_; }

  /// All batches must have been sent.
  void transfer(State& state) { state(exported_, imported_); }

 private:
  const Scenario& scenario_;
  EventScheduler& scheduler_;
  const Placement& placement_;
  PartitionId self_;
  bool alone_;
  std::vector<Batch> batches_;
  std::uint64_t exported_ = 0;
  std::uint64_t imported_ = 0;
};

}  // namespace litebed::srouter
