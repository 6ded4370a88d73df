#include "srouter/engine/partition_boundary.hpp"

#include <litebed/state.hpp>

namespace litebed::srouter {
namespace {

struct Arrival {
  Time due;
  std::uint64_t order;
  LinkId link;
  std::uint32_t keeps_run_alive;
};

}  // namespace

PartitionBoundary::PartitionBoundary(const Scenario& scenario, EventScheduler& scheduler,
                                     const Placement& placement, PartitionId self, PartitionId partitions)
    : scenario_(scenario),
      scheduler_(scheduler),
      placement_(placement),
      self_(self),
      alone_(partitions == 1),
      batches_(partitions) {}

void PartitionBoundary::export_packet(PacketEvent* packet) {
  Batch& batch = batches_[placement_[packet->router]];
  batch.earliest_due = std::min(batch.earliest_due, packet->due);
  Arrival arrival{packet->due, packet->order, static_cast<LinkId>(packet->tag), packet->keeps_run_alive};
  State::saving_to(batch.bytes)(arrival, static_cast<Packet&>(*packet));
  scheduler_.packets().release(packet);
  ++exported_;
}

void PartitionBoundary::import_batch(std::string_view bytes) {
  const Graph& graph = *scenario_.graph;
  for (State state = State::loading_from(bytes); !state.exhausted(); ++imported_) {
    PacketEvent* packet = scheduler_.packets().take();
    Arrival arrival{};
    state(arrival, static_cast<Packet&>(*packet));
    if (arrival.link >= graph.links() || !is_local(graph.to(arrival.link)) || arrival.due < Time::zero()) {
      throw std::runtime_error("a packet from another worker is not for any link that ends here");
    }
    packet->type = EventType::arrival;
    packet->due = arrival.due;
    packet->order = arrival.order;
    packet->tag = arrival.link;
    packet->router = graph.to(arrival.link);
    packet->keeps_run_alive = arrival.keeps_run_alive != 0;
    scheduler_.queue().push(packet);
  }
}

std::vector<Time> PartitionBoundary::least_delays() const {
  std::vector<Time> least(batches_.size(), kNever);
  if (alone_) return least;
  const Graph& graph = *scenario_.graph;
  const std::vector<Time> delays = scenario_.least_delays();
  for (LinkId link = 0; link < graph.links(); ++link) {
    if (!is_local(graph.from(link)) || is_local(graph.to(link))) continue;
    Time& toward = least[placement_[graph.to(link)]];
    toward = std::min(toward, delays[link]);
  }
  return least;
}

}  // namespace litebed::srouter
